!> How many tours of a population hold each edge, and from that the population's entropy.
!>
!> With F the count of an edge, Nagata and Kobayashi (INFORMS J. Comput. 25, 346 (2013)) take -sum(F log F) for the
!> entropy. Here it is Tsallis's, sum(F**q) up to a scale, which guards rare edges more. It falls as the tours
!> become alike.
!>
!> Each edge is listed at one of its cities, in a place that holds the other city in its upper bits and
!> the count in its lower ones. A free place is 0. An edge that finds none goes uncounted, which only
!> makes it look rare.
module pyipt_edge_counts
    use pyipt_kinds, only: real64
    use pyipt_checks, only: checked, assert
    implicit none (type, external)
    private
    public :: count_tour, change_counts, merge_counts, tabulate_entropy, entropy_loss
    public :: places, most_members

    integer, parameter :: places = 16      !< for each city: one cache line, compared without a branch
    integer, parameter :: count_bits = 10
    integer, parameter :: most_members = 2**count_bits - 1
    real(real64), parameter :: q = 0.75_real64  ! a little quicker to the optimum than both 0.55 and the limit 1

contains

    !> Add the edges of a tour to the counts, or take them off.
    pure subroutine count_tour(n, link, change, counts)
        integer, intent(in) :: n, link(2, n)
        integer, value :: change  !< 1 or -1
        integer, intent(inout) :: counts(places, n)
        integer :: city, side

        if (checked) call assert(n < 2**(bit_size(n) - 1 - count_bits), "a city fits the upper bits")
        do city = 1, n
            do side = 1, 2
                if (owner(city, link(side, city)) /= city) cycle
                call change_place(counts(:, city), link(side, city), change)
            end do
        end do
    end subroutine count_tour

    !> The city that lists the edge a-b. Going by parity spreads the edges evenly over the cities.
    pure integer function owner(a, b)
        integer, value :: a, b
        owner = merge(min(a, b), max(a, b), btest(a + b, 0))
    end function owner

    pure integer function count_of(n, counts, a, b) result(count)
        integer, value :: n, a, b
        integer, intent(in) :: counts(places, n)
        count = count_in(counts(:, owner(a, b)), a + b - owner(a, b))
    end function count_of

    !> XOR clears the upper bits of the one place that names `other`, and leaves its count.
    pure integer function count_in(row, other) result(count)
        integer, intent(in) :: row(places)
        integer, value :: other
        integer :: place, rest

        count = 0
        !GCC$ unroll 1
        do place = 1, places
            rest = ieor(row(place), shiftl(other, count_bits))
            count = count + merge(rest, 0, rest <= most_members)
        end do
    end function count_in

    pure subroutine change_counts(n, counts, edges, change)
        integer, value :: n, change
        integer, intent(inout) :: counts(places, n)
        integer, contiguous, intent(in) :: edges(:, :)
        integer :: i, city

        do i = 1, size(edges, 2)
            city = owner(edges(1, i), edges(2, i))
            call change_place(counts(:, city), edges(1, i) + edges(2, i) - city, change)
        end do
    end subroutine change_counts

    pure subroutine change_place(row, other, change)
        integer, intent(inout) :: row(places)
        integer, value :: other, change
        integer :: place, count

        do place = 1, places
            if (shiftr(row(place), count_bits) == other) exit
        end do
        if (place > places) place = findloc(row, 0, 1)
        if (place == 0) return
        count = min(iand(row(place), most_members) + change, most_members)
        row(place) = merge(shiftl(other, count_bits) + count, 0, count > 0)
    end subroutine change_place

    !> Bring into `counts` the changes that another thread has made, from `before` to `after`.
    pure subroutine merge_counts(n, before, after, counts)
        integer, intent(in) :: n, before(places, n), after(places, n)
        integer, intent(inout) :: counts(places, n)
        integer :: city, place, old, new

        do city = 1, n
            if (sum(min(ieor(before(:, city), after(:, city)), 1)) == 0) cycle
            do place = 1, places  ! additions first, so that no count passes through 0
                old = before(place, city)
                new = after(place, city)
                if (new /= old .and. new /= 0) then
                    call change_place(counts(:, city), shiftr(new, count_bits), iand(new, most_members))
                end if
            end do
            do place = 1, places
                old = before(place, city)
                if (old /= after(place, city) .and. old /= 0) then
                    call change_place(counts(:, city), shiftr(old, count_bits), -iand(old, most_members))
                end if
            end do
        end do
    end subroutine merge_counts

    !> loss(F) is the entropy lost when a count rises from F to F + 1, and gained when it falls back.
    !> The last index is the number of tours. At a quarter of that, the loss grows as log F does.
    pure subroutine tabulate_entropy(loss)
        real, intent(out) :: loss(-1:)
        real(real64) :: scale
        integer :: count

        scale = (ubound(loss, 1)/4.0_real64)**(1 - q)/(q*(1 - q))
        loss(-1:0) = 0
        do count = 1, ubound(loss, 1)
            loss(count) = real(scale*(1 + count**q - (count + 1)**q))
        end do
    end subroutine tabulate_entropy

    !> The entropy that the population loses if one tour gives up the edges `cut` for the edges `joined`.
    pure real function entropy_loss(n, counts, loss, edits, cut, joined) result(total)
        integer, value :: n, edits
        integer, intent(in) :: counts(places, n), cut(2, edits), joined(2, edits)
        real, intent(in) :: loss(-1:most_members)  !< from `tabulate_entropy`
        integer :: i

        total = 0
        do i = 1, edits
            total = total + (loss(count_of(n, counts, joined(1, i), joined(2, i))) &
                             - loss(count_of(n, counts, cut(1, i), cut(2, i)) - 1))
        end do
    end function entropy_loss

end module pyipt_edge_counts
