!> A child of edge assembly: tour A with B's edges in some AB-cycles, and its subtours merged.
!>
!> The child is made in A's own links and recorded as a list of edits, so that its cost does not grow
!> with n. It is then either adopted in A's place, or taken back.
module pyipt_offspring
    use pyipt_kinds, only: int8, int64, real64
    use pyipt_ab_cycles, only: cycles_t
    use pyipt_distances, only: problem_t
    use pyipt_joins, only: cheapest_join, cheapest_listed_join
    use pyipt_links, only: is_linked, swap_edges
    use pyipt_segments, only: segments_t, allocate_segments, cut_into_segments, find_subtours, subtour_of
    use pyipt_segments, only: list_cities, mark_subtour, rearrange
    implicit none (type, external)
    private
    public :: child_t, allocate_child, add_edit, conceive, still_fits, assemble, adopt, take_back

    ! A subtour up to the first size is searched thoroughly, and a larger one tries the tour's list of joins. If that
    ! has too few for it, one below the second size is searched after all.
    integer, parameter :: listed_size = 60, searched_size = 150
    !> No join may cost more than so many times its even share of the gain. The later ones would seldom make up
    !> for it, and a tight bound shortens the search.
    real(real64), parameter :: shares_per_join = 3.5_real64

    !> Edge i of `cut` leaves the tour, and edge i of `joined` enters it.
    type :: child_t
        integer :: edits = 0
        integer :: inherited = 0              !< the first so many come from B; the rest merge subtours, in pairs
        integer(int64) :: gain = 0
        integer, allocatable :: cut(:, :), joined(:, :)
        type(segments_t) :: segments
        integer, allocatable :: cities(:)     !< work: those of the subtour to be merged
        integer, allocatable :: outside(:)    !< work: 0 for those cities, else 1
        integer(int8), allocatable :: inside(:)  !< work (0:): 1 at their positions, else 0
    end type child_t

contains

    pure subroutine allocate_child(n, child, status)
        integer, intent(in) :: n
        type(child_t), intent(out) :: child
        integer, intent(out) :: status

        call allocate_segments(n, child%segments, status)
        if (status == 0) allocate (child%cut(2, 2*n), child%joined(2, 2*n), child%cities(n), stat=status)
        if (status == 0) allocate (child%outside(n), source=1, stat=status)
        if (status == 0) allocate (child%inside(0:n - 1), source=0_int8, stat=status)
    end subroutine allocate_child

    !> List the edits that the cycles of `e_set` ask for. Nothing is changed yet.
    pure subroutine conceive(c, e_set, child)
        type(cycles_t), intent(in) :: c
        integer, contiguous, intent(in) :: e_set(:)
        type(child_t), intent(inout) :: child
        integer :: i, at, previous

        child%edits = 0
        child%gain = 0
        do i = 1, size(e_set)
            child%gain = child%gain + c%gain(e_set(i))
            previous = c%cities(c%start(e_set(i) + 1) - 1)
            do at = c%start(e_set(i)), c%start(e_set(i) + 1) - 1, 2
                call add_edit(child, c%cities(at), c%cities(at + 1), c%cities(at), previous)
                previous = c%cities(at + 1)
            end do
        end do
        child%inherited = child%edits
    end subroutine conceive

    pure subroutine add_edit(child, a, b, x, y)
        type(child_t), intent(inout) :: child
        integer, value :: a, b, x, y

        child%edits = child%edits + 1
        child%cut(1, child%edits) = a
        child%cut(2, child%edits) = b
        child%joined(1, child%edits) = x
        child%joined(2, child%edits) = y
    end subroutine add_edit

    !> Whether the edits can be made. An earlier child of the same parents may have changed those edges.
    pure logical function still_fits(n, link, child) result(fits)
        integer, intent(in) :: n, link(2, n)
        type(child_t), intent(in) :: child
        integer :: i

        fits = .false.
        do i = 1, child%edits
            if (.not. is_linked(link(:, child%cut(1, i)), child%cut(2, i))) return
            if (is_linked(link(:, child%joined(1, i)), child%joined(2, i))) return
        end do
        fits = .true.
    end function still_fits

    !> Make the edits in `link`, and merge the subtours as long as that leaves `least_gain`.
    logical function assemble(p, link, order, position, least_gain, largest, pairs, child) result(is_tour)
        type(problem_t), intent(in) :: p
        integer, intent(inout) :: link(2, p%n)
        integer, intent(in) :: order(0:p%n - 1), position(p%n)
        integer(int64), value :: least_gain
        integer, contiguous, intent(in) :: pairs(:, :)  !< A's list of joins; may be empty
        integer, value :: largest  !< subtour that is worth merging
        type(child_t), intent(inout) :: child
        integer(int64) :: allowed
        integer :: joins_left

        call swap_edges(p%n, link, child%edits, child%cut, child%joined)
        call cut_into_segments(p%n, order, position, child%cut(:, :child%edits), child%segments)
        call find_subtours(p%n, link, order, child%segments)
        is_tour = .true.
        do joins_left = child%segments%subtours - 1, 1, -1
            allowed = child%gain - least_gain
            if (joins_left > shares_per_join) allowed = int(shares_per_join/joins_left*real(allowed, real64), int64)
            is_tour = minval(child%segments%sizes(:child%segments%subtours)) <= largest
            if (is_tour) is_tour = merge_smallest(p, link, order, position, allowed, pairs, child)
            if (.not. is_tour) return
        end do
    end function assemble

    !> Let `order` and `position` follow the links of a child that is one tour.
    pure subroutine adopt(n, link, order, position, child)
        integer, value :: n
        integer, intent(in) :: link(2, n)
        integer, intent(inout) :: order(0:n - 1), position(n)
        type(child_t), intent(inout) :: child

        if (child%edits > child%inherited) then
            call cut_into_segments(n, order, position, child%cut(:, :child%edits), child%segments)
        end if
        call rearrange(n, link, child%segments, order, position, child%cities)
    end subroutine adopt

    !> Give the links back to the parent.
    pure subroutine take_back(n, link, child)
        integer, value :: n
        integer, intent(inout) :: link(2, n)
        type(child_t), intent(in) :: child
        integer :: i

        do i = child%edits, child%inherited + 1, -2
            call swap_edges(n, link, 2, child%joined(:, i - 1:i), child%cut(:, i - 1:i))
        end do
        call swap_edges(n, link, child%inherited, child%joined, child%cut)
    end subroutine take_back

    !> Merge the smallest subtour into another, by the cheapest exchange of two edges that the lists offer.
    logical function merge_smallest(p, link, order, position, allowed, pairs, child) result(merged)
        type(problem_t), intent(in) :: p
        integer, intent(inout) :: link(2, p%n)
        integer, intent(in) :: order(0:p%n - 1), position(p%n)
        integer(int64), value :: allowed  !< the most that the exchange may cost
        integer, contiguous, intent(in) :: pairs(:, :)  !< A's list of joins; may be empty
        type(child_t), intent(inout) :: child
        integer(int64) :: cost
        integer :: small, other, count, ends(4), i
        logical :: thorough

        associate (s => child%segments)
            small = minloc(s%sizes(:s%subtours), 1)
            cost = allowed + 1
            if (p%penalty > 0) cost = min(cost, p%penalty/2)  ! no gain may pay for breaking a fixed edge
            ends = 0
            merged = s%sizes(small) > listed_size .and. size(pairs) > 0
            if (merged) then
                call mark_subtour(p%n, s, small, 1_int8, child%inside)
                merged = cheapest_listed_join(p, link, position, child%inside, pairs, cost, ends)
                call mark_subtour(p%n, s, small, 0_int8, child%inside)
            end if
            if (.not. merged .and. (size(pairs) == 0 .or. s%sizes(small) < searched_size)) then
                count = 0
                do i = 1, s%count
                    if (s%subtour(i) == small) call list_cities(p%n, order, s, i, .true., child%cities, count)
                end do
                ! In larger subtours, and among points in space, a thorough search only takes longer.
                thorough = count <= listed_size .and. .not. p%has_coordinates
                call cheapest_join(p, p%k, p%near, p%near_cost, link, child%cities(:count), thorough, child%outside, &
                                   cost, ends)
            end if
            merged = ends(1) /= 0
            if (.not. merged) return
            child%gain = child%gain - cost
            call add_edit(child, ends(1), ends(2), ends(1), ends(3))
            call add_edit(child, ends(3), ends(4), ends(2), ends(4))
            i = child%edits
            call swap_edges(p%n, link, 2, child%cut(:, i - 1:i), child%joined(:, i - 1:i))
            other = subtour_of(s, position(ends(3)))
            do i = 1, s%count
                if (s%subtour(i) == small) s%subtour(i) = other
            end do
            s%sizes(other) = s%sizes(other) + s%sizes(small)
            s%sizes(small) = huge(count)
        end associate
    end function merge_smallest

end module pyipt_offspring
