!> The segments into which some cuts part a tour, and the subtours that new links make of them.
!>
!> An edge is known by its position: the edge between the positions i and i + 1 has the position i, and
!> the one that closes the array has n - 1. Sorted, the positions of the cuts are the ends of the segments.
!> All work here grows with the number of cuts and not with n, except for moving the cities in `rearrange`.
module pyipt_segments
    use pyipt_kinds, only: int8, int64
    use pyipt_links, only: beyond
    use pyipt_sorting, only: sort_by_key
    implicit none (type, external)
    private
    public :: segments_t, allocate_segments, edge_position, cut_into_segments, find_subtours, subtour_of
    public :: list_cities, mark_subtour, rearrange

    ! So many cuts are sorted by counting the lower ones for each, several at once and without a branch.
    integer, parameter :: cut_bits = 6, few_cuts = 2**cut_bits, lanes = 4

    type :: segments_t
        integer :: count = 0, subtours = 0
        integer, allocatable :: first(:)        !< position of each segment; the first one may wrap round
        integer(int64), allocatable :: last(:)
        integer, allocatable :: subtour(:)      !< of each segment
        integer, allocatable :: sizes(:)        !< of each subtour, in cities
        integer, allocatable :: ending_at(:)    !< for each city at the end of a segment: which one
    end type segments_t

contains

    pure subroutine allocate_segments(n, s, status)
        integer, intent(in) :: n
        type(segments_t), intent(out) :: s
        integer, intent(out) :: status
        allocate (s%first(n), s%last(2*n), s%subtour(2*n), s%sizes(n), s%ending_at(n), stat=status)
    end subroutine allocate_segments

    !> The position of the edge between the positions u and v; -1 if they are no neighbours.
    pure integer function edge_position(n, u, v)
        integer, value :: n, u, v
        edge_position = merge(min(u, v), merge(n - 1, -1, abs(u - v) == n - 1), abs(u - v) == 1)
    end function edge_position

    !> Edges in `cuts` that the tour lacks, or that come twice, are passed over.
    pure subroutine cut_into_segments(n, order, position, cuts, s)
        integer, value :: n
        integer, intent(in) :: order(0:n - 1), position(n)
        integer, contiguous, intent(in) :: cuts(:, :)
        type(segments_t), intent(inout) :: s
        integer :: places(few_cuts + lanes), i, k, previous, last

        k = size(cuts, 2)
        if (k <= few_cuts .and. n < shiftr(huge(n), cut_bits)) then
            places(k + 1:k + lanes) = huge(k)
            do i = 1, k  ! the number of the cut, in the lower bits, parts equal places
                places(i) = few_cuts*edge_position(n, position(cuts(1, i)), position(cuts(2, i))) + i - 1
            end do
            do i = 1, k
                s%last(1 + count_below(k, places, places(i))) = shifta(places(i), cut_bits)
                s%subtour(i) = 0
            end do
        else
            do i = 1, k
                s%last(i) = edge_position(n, position(cuts(1, i)), position(cuts(2, i)))
                s%subtour(i) = 0
            end do
            call sort_by_key(s%last(:k), s%subtour(:k))
        end if
        s%count = 0
        previous = int(s%last(k))
        do i = 1, k
            last = int(s%last(i))
            if (last < 0 .or. last == previous) cycle
            s%count = s%count + 1
            s%first(s%count) = merge(0, previous + 1, previous == n - 1)
            s%last(s%count) = last
            s%ending_at(order(s%first(s%count))) = s%count
            s%ending_at(order(last)) = s%count
            previous = last
        end do
    end subroutine cut_into_segments

    !> How many of the first k `places` are lower than `place`; they are padded with higher ones.
    pure integer function count_below(k, places, place) result(below)
        integer, value :: k, place
        integer, intent(in) :: places(lanes, (k + lanes - 1)/lanes)
        integer :: sums(lanes), i

        sums = 0
        do i = 1, size(places, 2)
            sums = sums + merge(1, 0, places(:, i) < place)
        end do
        below = sum(sums)
    end function count_below

    pure integer function segment_size(n, s, i)
        integer, value :: n, i
        type(segments_t), intent(in) :: s
        segment_size = int(s%last(i)) - s%first(i) + 1 + merge(n, 0, s%last(i) < s%first(i))
    end function segment_size

    !> From `city`, entered from `previous`, go to the far end of its segment and on to the next segment.
    pure subroutine cross(n, link, order, s, city, previous)
        integer, value :: n
        integer, intent(in) :: link(2, n), order(0:n - 1)
        type(segments_t), intent(in) :: s
        integer, intent(inout) :: city, previous
        integer :: first, last, inner, far_end

        first = s%first(s%ending_at(city))
        last = int(s%last(s%ending_at(city)))
        inner = merge(merge(n, last, last == 0) - 1, merge(-1, first, first == n - 1) + 1, city == order(first))
        far_end = order(first) + order(last) - city
        city = beyond(link(:, far_end), merge(previous, order(inner), first == last))
        previous = far_end
    end subroutine cross

    !> Follow the links from segment to segment.
    pure subroutine find_subtours(n, link, order, s)
        integer, value :: n
        integer, intent(in) :: link(2, n), order(0:n - 1)
        type(segments_t), intent(inout) :: s
        integer :: seed, i, city, previous

        s%subtours = 0
        do seed = 1, s%count
            if (s%subtour(seed) /= 0) cycle
            s%subtours = s%subtours + 1
            s%sizes(s%subtours) = 0
            i = seed
            city = order(s%first(i))
            previous = link(1, city)
            do while (s%subtour(i) == 0)
                s%subtour(i) = s%subtours
                s%sizes(s%subtours) = s%sizes(s%subtours) + segment_size(n, s, i)
                call cross(n, link, order, s, city, previous)
                i = s%ending_at(city)
            end do
        end do
    end subroutine find_subtours

    !> The subtour of the city at this position.
    pure integer function subtour_of(s, at)
        type(segments_t), intent(in) :: s
        integer, value :: at
        subtour_of = s%subtour(modulo(count(s%last(:s%count) < at), s%count) + 1)
    end function subtour_of

    !> Write `mark` at the positions of a subtour.
    pure subroutine mark_subtour(n, s, subtour, mark, marks)
        integer, value :: n, subtour
        type(segments_t), intent(in) :: s
        integer(int8), value :: mark
        integer(int8), intent(inout) :: marks(0:n - 1)
        integer :: i

        do i = 1, s%count
            if (s%subtour(i) /= subtour) cycle
            if (s%last(i) < s%first(i)) marks(s%first(i):) = mark
            marks(merge(0, s%first(i), s%last(i) < s%first(i)):s%last(i)) = mark
        end do
    end subroutine mark_subtour

    !> Append the cities of segment i to cities(:filled), from its first or from its last.
    pure subroutine list_cities(n, order, s, i, forwards, cities, filled)
        integer, value :: n, i
        integer, intent(in) :: order(0:n - 1)
        type(segments_t), intent(in) :: s
        logical, value :: forwards
        integer, intent(inout) :: cities(n), filled
        integer :: first, last, all, run

        first = s%first(i)
        last = int(s%last(i))
        all = segment_size(n, s, i)
        if (forwards) then
            run = min(all, n - first)
            cities(filled + 1:filled + run) = order(first:first + run - 1)
            if (run < all) cities(filled + run + 1:filled + all) = order(:last)
        else
            run = min(all, last + 1)
            cities(filled + 1:filled + run) = order(last:last - run + 1:-1)
            if (run < all) cities(filled + run + 1:filled + all) = order(n - 1:first:-1)
        end if
        filled = filled + all
    end subroutine list_cities

    !> Make `order` follow the links, which must form one tour. The longest segment stays where it is.
    pure subroutine rearrange(n, link, s, order, position, moved)
        integer, value :: n
        integer, intent(in) :: link(2, n)
        type(segments_t), intent(in) :: s
        integer, intent(inout) :: order(0:n - 1), position(n)
        integer, intent(out) :: moved(n)  !< work space
        integer :: longest, i, city, previous, filled, at, run

        longest = 1
        do i = 2, s%count
            if (segment_size(n, s, i) > segment_size(n, s, longest)) longest = i
        end do
        city = order(s%first(longest))
        previous = link(1, city)
        call cross(n, link, order, s, city, previous)
        filled = 0
        do i = 2, s%count
            call list_cities(n, order, s, s%ending_at(city), city == order(s%first(s%ending_at(city))), moved, filled)
            call cross(n, link, order, s, city, previous)
        end do
        at = int(s%last(longest))
        run = min(filled, n - 1 - at)
        order(at + 1:at + run) = moved(:run)
        order(:filled - run - 1) = moved(run + 1:filled)
        do i = 1, run
            position(moved(i)) = at + i
        end do
        do i = run + 1, filled
            position(moved(i)) = i - run - 1
        end do
    end subroutine rearrange

end module pyipt_segments
