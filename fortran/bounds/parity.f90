!> Sets of dominoes and edges that make violated cuts, found by Gaussian elimination modulo 2.
!>
!> Take an odd number of dominoes and some edges, such that their seams and these edges add up, modulo 2, to the
!> border of a set. With that set as the handle, the cut is violated by 1 less the sum of all their weights.
!> Letchford finds the lightest sum by shortest paths, but only in a planar graph. Here it is decoded as a
!> word of a linear code: each trial picks a basis from the light items, in a random order. Every other item is a
!> sum of those modulo borders, and together with them it makes a candidate.
!>
!> Items are numbered as the dominoes are. An edge of the support stands for itself or for its domino, whichever
!> is lighter; and for the other, if that is the cheapest way to make the number of dominoes odd.
module pyipt_parity
    use pyipt_kinds, only: int64, real64
    use pyipt_dominoes, only: dominoes_t
    use pyipt_memory, only: count_up, enlarge
    use pyipt_random, only: random_bits, random_fraction
    use pyipt_sorting, only: sort_by_key, ordered
    use pyipt_stop_flag, only: is_set
    use pyipt_support, only: support_t
    implicit none (type, external)
    private
    public :: sums_t, find_sums

    real(real64), parameter :: least_violation = 0.005_real64  ! less would not be worth a row
    integer, parameter :: table_bits = 13                      ! a collision only loses a candidate

    !> One sum after another. An edge that stands for itself, and not for its domino, is negative.
    type :: sums_t
        integer :: count = 0
        integer, allocatable :: start(:), items(:)
        integer(int64), allocatable :: rank(:)  !< the lower, the more useful
    end type sums_t

    type :: code_t
        integer :: words = 0
        integer(int64), allocatable :: edges(:, :)  !< each edge as a sum of the basis, in bits
        integer(int64), allocatable :: settled(:)   !< the places of the basis that this trial has filled
        integer(int64), allocatable :: bits(:)      !< the item at hand
        integer, allocatable :: basis(:)            !< the item in each place, from 0
        real(real64), allocatable :: weight(:)      !< of each item
        real(real64), allocatable :: bulk(:)        !< a measure of what it adds to the length of a row
        logical, allocatable :: is_domino(:)
        integer(int64), allocatable :: tag(:)       !< random bits, to know a sum again
        integer(int64), allocatable :: seen(:)
    end type code_t

contains

    subroutine find_sums(s, d, trials, halt, rng, sums, status)
        type(support_t), intent(in) :: s
        type(dominoes_t), intent(in) :: d
        integer, intent(in) :: trials
        integer, target, intent(in) :: halt
        integer(int64), intent(inout) :: rng(4)
        type(sums_t), intent(out) :: sums
        integer, intent(out) :: status
        type(code_t) :: c
        integer(int64), allocatable :: keys(:)
        integer, allocatable :: order(:)
        real(real64) :: noise, thrift
        integer :: trial, i

        call build_code(s, d, rng, c, status)
        if (status == 0) allocate (keys(d%count), order(d%count), sums%start(1), sums%items(0), sums%rank(0), &
                                   stat=status)
        if (status /= 0) return
        sums%start(1) = 1
        do trial = 1, trials
            noise = 0.3_real64*random_fraction(rng)
            thrift = 0.01_real64*random_fraction(rng) + 0.0001_real64
            do i = 1, d%count
                keys(i) = int(1000*(c%weight(i) + noise*random_fraction(rng) + thrift*c%bulk(i)), int64)
            end do
            call count_up(order)
            call sort_by_key(keys, order)
            c%settled(:) = 0
            do i = 1, d%count
                if (is_set(halt)) return
                call take_item(d, order(i), c, sums, status)
                if (status /= 0) return
            end do
        end do
    end subroutine find_sums

    !> The first basis is the edges outside the spanning forest.
    subroutine build_code(s, d, rng, c, status)
        type(support_t), intent(in) :: s
        type(dominoes_t), intent(in) :: d
        integer(int64), intent(inout) :: rng(4)
        type(code_t), intent(out) :: c
        integer, intent(out) :: status
        integer :: places, k, e, v, i, word

        c%words = count(.not. s%in_forest)/64 + 1
        allocate (c%edges(c%words, s%edges), c%settled(c%words), c%bits(c%words), c%tag(d%count), &
                  c%seen(0:2**table_bits - 1), source=0_int64, stat=status)
        if (status == 0) allocate (c%basis(0:64*c%words), c%weight(d%count), c%bulk(d%count), c%is_domino(d%count), &
                                   stat=status)
        if (status /= 0) return
        do k = 1, d%count
            c%is_domino(k) = k > s%edges .or. d%list(k)%weight < 0.5_real64
            c%weight(k) = max(merge(d%list(k)%weight, 1 - d%list(k)%weight, c%is_domino(k)), 0.0_real64)
            c%bulk(k) = merge(sqrt(real(sum(d%list(k)%size), real64)), 1.0_real64, c%is_domino(k))
            c%tag(k) = random_bits(rng)
        end do
        places = 0
        do e = 1, s%edges
            if (s%in_forest(e)) cycle
            c%edges(places/64 + 1, e) = ibset(0_int64, mod(places, 64))
            c%basis(places) = e
            places = places + 1
        end do
        do k = s%n, 1, -1
            v = s%order(k)
            e = s%branch(v)
            do i = s%g%first(v), s%g%first(v + 1) - 1
                if (e == 0 .or. s%g%edge(i) == e) cycle
                do word = 1, c%words
                    c%edges(word, e) = ieor(c%edges(word, e), c%edges(word, s%g%edge(i)))
                end do
            end do
        end do
    end subroutine build_code

    !> Put an item into the basis, or if those before it already span it, weigh the sum that it closes.
    subroutine take_item(d, item, c, sums, status)
        type(dominoes_t), intent(in) :: d
        integer, value :: item
        type(code_t), intent(inout) :: c
        type(sums_t), intent(inout) :: sums
        integer, intent(out) :: status
        integer :: i, word, bit, e

        status = 0
        c%bits(:) = 0
        do i = d%seam_start(item), d%seam_start(item + 1) - 1
            c%bits(:) = ieor(c%bits, c%edges(:, d%seams(i)))
        end do
        do word = 1, c%words
            bit = trailz(iand(c%bits(word), not(c%settled(word))))
            if (bit == 64) cycle
            c%settled(word) = ibset(c%settled(word), bit)
            c%basis(64*(word - 1) + bit) = item
            c%bits(word) = ibclr(c%bits(word), bit)
            if (all(c%bits == 0)) return
            do e = 1, size(c%edges, 2)
                if (btest(c%edges(word, e), bit)) c%edges(:, e) = ieor(c%edges(:, e), c%bits)
            end do
            return
        end do
        call weigh_sum(item, size(c%edges, 2), c, sums, status)
    end subroutine take_item

    subroutine weigh_sum(item, edges, c, sums, status)
        integer, value :: item, edges
        type(code_t), intent(inout) :: c
        type(sums_t), intent(inout) :: sums
        integer, intent(out) :: status
        integer, parameter :: longest = 200
        integer :: members(longest), count, word, i, k, swapped, slot
        integer(int64) :: bits, tag
        real(real64) :: weight, bulk, half
        logical :: odd

        status = 0
        members(1) = item
        count = 1
        weight = c%weight(item)
        do word = 1, c%words
            bits = c%bits(word)
            do while (bits /= 0)
                k = c%basis(64*(word - 1) + trailz(bits))
                weight = weight + c%weight(k)
                if (weight > 1 - least_violation .or. count == longest) return
                count = count + 1
                members(count) = k
                bits = iand(bits, shiftl(-2_int64, trailz(bits)))
            end do
        end do
        odd = .false.
        tag = 0
        bulk = 0
        half = 0
        swapped = 0
        do i = 1, count
            k = members(i)
            odd = odd .neqv. c%is_domino(k)
            tag = ieor(tag, c%tag(k))
            bulk = bulk + c%bulk(k)
            if (k > edges .or. c%weight(k) <= half) cycle
            half = c%weight(k)
            swapped = k
        end do
        if (odd) swapped = 0
        if (.not. odd) weight = weight + 1 - 2*half
        slot = int(ibits(tag, 0, table_bits))
        if (weight > 1 - least_violation .or. c%seen(slot) == tag) return
        c%seen(slot) = tag
        do i = 1, count
            if (c%is_domino(members(i)) .eqv. members(i) == swapped) members(i) = -members(i)
        end do
        call append(sums, members(:count), ordered((weight - 1)/bulk), status)
    end subroutine weigh_sum

    pure subroutine append(sums, items, rank, status)
        type(sums_t), intent(inout) :: sums
        integer, contiguous, intent(in) :: items(:)
        integer(int64), value :: rank
        integer, intent(out) :: status
        integer :: first

        first = sums%start(sums%count + 1)
        call enlarge(sums%items, first + size(items), status)
        if (status == 0) call enlarge(sums%start, sums%count + 2, status)
        if (status == 0) call enlarge(sums%rank, sums%count + 1, status)
        if (status /= 0) return
        sums%count = sums%count + 1
        sums%items(first:first + size(items) - 1) = items
        sums%start(sums%count + 1) = first + size(items)
        sums%rank(sums%count) = rank
    end subroutine append

end module pyipt_parity
