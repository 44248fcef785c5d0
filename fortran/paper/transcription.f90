!> Iterative partial transcription for the travelling salesman problem (Section II.B), in linear time.
!>
!> Subchains with the same ends and the same cities in both tours are nested or side by side, and a
!> transcription neither makes nor destroys such a pair. So the paper's loop over growing sizes, with its
!> restarts, takes the better version of each subchain after having settled those within it. One pass
!> with a stack does the same. Sets of cities are compared by the XOR of random 64-bit keys.
module pyipt_transcription
    use pyipt_kinds, only: int64
    use pyipt_checks, only: checked, assert
    use pyipt_distances, only: problem_t, distance, tour_length
    use pyipt_random, only: seed_generator, random_bits
    use pyipt_tour, only: write_canonical
    implicit none (type, external)
    private
    public :: transcribe, label_parts

    !> The reduced tours of step (1). Reduced city i is the i-th of tour A; both count from 0.
    !> A reduced connection is either a real one of its tour alone, or a path that both tours share.
    type :: reduced_t
        integer :: m = 0
        integer, allocatable :: at(:, :)        !< (0:m, 2): the position in A of the i-th city of A; in B, of B
        integer, allocatable :: rank_in_b(:)    !< of each reduced city
        logical, allocatable :: own(:, :)       !< whether the connection after the i-th city is not shared
        integer(int64), allocatable :: cost(:, :)  !< of that connection; 0 if shared
    end type reduced_t

contains

    !> The output of IPT. Ties go to `a`.
    subroutine transcribe(p, a, b, merged, length, status)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: a(0:p%n - 1), b(0:p%n - 1)
        integer, intent(out) :: merged(0:p%n - 1)
        integer(int64), intent(out) :: length
        integer, intent(out) :: status
        type(reduced_t) :: r
        integer, allocatable :: part(:, :), order(:)
        logical, allocatable :: b_wins(:)
        logical :: valid

        call reduce(p, a, b, r, status)
        if (status == 0) allocate (order(0:p%n - 1), source=a, stat=status)
        if (status /= 0) return
        if (r%m > 0) then
            call find_parts(r, part, b_wins, status)
            if (status /= 0) return
            if (any(b_wins)) then
                call assemble(p%n, a, b, r, part, b_wins, order, valid, status)
                if (status /= 0) return
                if (checked) call assert(valid, "the transcribed parts form a tour")
                ! Only a collision of 64-bit sums could bring this about.
                if (.not. valid) order(:) = merge(a, b, tour_length(p, a) <= tour_length(p, b))
            end if
        end if
        call write_canonical(order, merged)
        length = tour_length(p, merged)
    end subroutine transcribe

    !> Number the parts that `transcribe` chooses between, in no particular order and with gaps.
    subroutine label_parts(p, a, b, labels, status)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: a(0:p%n - 1), b(0:p%n - 1)
        !> The part of the connection after each position in A, and in B; 0 if both tours have it.
        integer, intent(out) :: labels(0:p%n - 1, 2)
        integer, intent(out) :: status
        type(reduced_t) :: r
        integer, allocatable :: part(:, :)
        logical, allocatable :: b_wins(:)
        integer :: i, side

        labels = 0
        call reduce(p, a, b, r, status)
        if (status /= 0 .or. r%m == 0) return
        call find_parts(r, part, b_wins, status)
        if (status /= 0) return
        do side = 1, 2
            do i = 0, r%m - 1
                if (r%own(i, side)) labels(r%at(i, side), side) = part(i, side) + 1
            end do
        end do
    end subroutine label_parts

    !> Step (1): omit the cities that have the same neighbours in both tours.
    subroutine reduce(p, a, b, r, status)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: a(0:p%n - 1), b(0:p%n - 1)
        type(reduced_t), intent(out) :: r
        integer, intent(out) :: status
        integer, allocatable :: position(:, :), label(:)
        integer :: i

        allocate (position(p%n, 2), label(p%n), r%at(0:p%n, 2), r%own(0:p%n, 2), r%cost(0:p%n, 2), stat=status)
        if (status /= 0) return
        do i = 0, p%n - 1
            position(a(i), 1) = i
            position(b(i), 2) = i
        end do
        call list_differences(p, a, position(:, 2), r%at(:, 1), r%own(:, 1), r%cost(:, 1), r%m)
        call list_differences(p, b, position(:, 1), r%at(:, 2), r%own(:, 2), r%cost(:, 2), r%m)
        allocate (r%rank_in_b(0:r%m - 1), stat=status)
        if (status /= 0) return
        do i = 0, r%m - 1
            label(b(r%at(i, 2))) = i
        end do
        do i = 0, r%m - 1
            r%rank_in_b(i) = label(a(r%at(i, 1)))
        end do
    end subroutine reduce

    subroutine list_differences(p, tour, other_position, at, own, cost, m)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: tour(0:p%n - 1), other_position(p%n)
        integer, intent(out) :: at(0:p%n), m
        logical, intent(out) :: own(0:p%n)
        integer(int64), intent(out) :: cost(0:p%n)
        integer :: i, next, apart, new_before, new_after

        apart = abs(other_position(tour(p%n - 1)) - other_position(tour(0)))
        new_after = merge(0, 1, apart == 1 .or. apart == p%n - 1)
        m = 0
        do i = 0, p%n - 1
            next = tour(merge(0, i + 1, i + 1 == p%n))
            apart = abs(other_position(tour(i)) - other_position(next))
            new_before = new_after
            new_after = merge(0, 1, apart == 1)*merge(0, 1, apart == p%n - 1)
            at(m) = i
            own(m) = new_after == 1
            m = m + ior(new_before, new_after)
        end do
        do i = 0, m - 1
            cost(i) = 0
            if (own(i)) cost(i) = distance(p, tour(at(i)), tour(merge(0, at(i) + 1, at(i) + 1 == p%n)))
        end do
    end subroutine list_differences

    !> Steps (2) and (3): give each reduced connection the number of the smallest matching subchain
    !> that holds it, or 0 for the rest of the tour, and say of each whether B's version is shorter.
    subroutine find_parts(r, part, b_wins, status)
        type(reduced_t), intent(in) :: r
        integer, allocatable, intent(out) :: part(:, :)  !< (0:m - 1, 2), like r%cost
        logical, allocatable, intent(out) :: b_wins(:)
        integer, intent(out) :: status
        integer, allocatable :: partner(:, :), stack(:), skip(:)
        integer(int64) :: excess
        integer :: i, j, top, parts, e, first, last

        call find_partners(r, partner, status)
        if (status == 0) allocate (part(0:r%m - 1, 2), stack(0:r%m), skip(0:r%m - 1), source=0, stat=status)
        if (status == 0) allocate (b_wins(0:r%m), source=.false., stat=status)
        if (status /= 0) return
        top = 0
        stack(0) = -1
        parts = 0
        do j = 1, r%m - 1
            top = top + 1
            stack(top) = j - 1  ! A's connections that no part has taken yet
            i = maxval(partner(:, j))  ! at most one of the two exists
            if (i < 0) cycle
            parts = parts + 1
            excess = 0
            do while (stack(top) >= i)
                part(stack(top), 1) = parts
                excess = excess + r%cost(stack(top), 1)
                top = top - 1
            end do
            first = r%rank_in_b(merge(i, j, i == partner(1, j)))
            last = r%rank_in_b(merge(j, i, i == partner(1, j)))
            e = first
            do while (e /= last)
                if (part(e, 2) /= 0) then
                    e = skip(e)  ! past a part within this one
                else
                    part(e, 2) = parts
                    excess = excess - r%cost(e, 2)
                    e = merge(0, e + 1, e + 1 == r%m)
                end if
            end do
            skip(first) = last
            b_wins(parts) = excess > 0
        end do
        b_wins(0) = sum(r%cost(:r%m - 1, 1), mask=part(:, 1) == 0) > sum(r%cost(:r%m - 1, 2), mask=part(:, 2) == 0)
    end subroutine find_parts

    !> For each reduced city j the last i < j such that A's subchain i..j has the cities of B's subchain
    !> from i to j (partner 1) or from j to i (partner 2); -1 if there is none.
    subroutine find_partners(r, partner, status)
        type(reduced_t), intent(in) :: r
        integer, allocatable, intent(out) :: partner(:, :)
        integer, intent(out) :: status
        integer(int64), allocatable :: key(:), sum_b(:), signature(:)
        integer, allocatable :: latest(:)
        integer(int64) :: rng(4), sum_a
        integer :: j, way, slot, slots

        slots = shiftl(4, bit_size(r%m) - leadz(r%m))
        allocate (key(0:r%m - 1), sum_b(-1:r%m - 1), signature(0:r%m - 1), partner(2, 0:r%m - 1), &
                  latest(0:slots - 1), stat=status)
        if (status /= 0) return
        call seed_generator(0_int64, 0_int64, rng)
        sum_b(-1) = 0
        do j = 0, r%m - 1
            key(j) = random_bits(rng)
            if (j == r%m - 1) key(j) = sum_b(j - 1)  ! all keys cancel, so sums may wrap round the end
            sum_b(j) = ieor(sum_b(j - 1), key(j))
        end do
        do way = 1, 2
            latest(:) = -1
            sum_a = 0
            do j = 0, r%m - 1
                sum_a = ieor(sum_a, key(r%rank_in_b(j)))
                signature(j) = ieor(sum_a, sum_b(r%rank_in_b(j) + 1 - way))
                slot = int(iand(signature(j), int(slots - 1, int64)))
                do while (latest(slot) >= 0)
                    if (signature(latest(slot)) == signature(j)) exit
                    slot = iand(slot + 1, slots - 1)
                end do
                partner(way, j) = latest(slot)
                latest(slot) = j
            end do
        end do
    end subroutine find_partners

    !> Walk along the winning connections of each part.
    subroutine assemble(n, a, b, r, part, b_wins, order, valid, status)
        integer, intent(in) :: n, a(0:n - 1), b(0:n - 1)
        type(reduced_t), intent(in) :: r
        integer, intent(in) :: part(0:r%m - 1, 2)
        logical, intent(in) :: b_wins(0:r%m)
        integer, intent(out) :: order(0:n - 1)
        logical, intent(out) :: valid
        integer, intent(out) :: status
        integer, allocatable :: both(:)  ! the XOR of each city's two neighbours
        integer :: i, u, v, previous, city, next

        allocate (both(n), stat=status)
        if (status /= 0) return
        do i = 0, n - 1
            both(a(i)) = ieor(a(merge(n - 1, i - 1, i == 0)), a(merge(0, i + 1, i + 1 == n)))
        end do
        previous = a(0)
        city = a(1)
        do i = 0, r%m - 1
            if (r%own(i, 1) .and. b_wins(part(i, 1))) call toggle(a, r%at(i, 1))
            if (r%own(i, 2) .and. b_wins(part(i, 2))) then
                call toggle(b, r%at(i, 2))
                previous = u
                city = v
            end if
        end do
        valid = .false.
        order(0) = previous
        do i = 1, n - 1
            if (city == order(0) .or. city < 1 .or. city > n) return
            order(i) = city
            next = ieor(both(city), previous)
            previous = city
            city = next
        end do
        valid = city == order(0)

    contains

        !> Add the connection after a position, or remove it if it is there.
        subroutine toggle(tour, at)
            integer, intent(in) :: tour(0:n - 1), at

            u = tour(at)
            v = tour(merge(0, at + 1, at + 1 == n))
            both(u) = ieor(both(u), v)
            both(v) = ieor(both(v), u)
        end subroutine toggle

    end subroutine assemble

end module pyipt_transcription
