!> Local search along alternating paths, which cut an edge of the tour and add a candidate edge in turn.
!>
!> As with Lin and Kernighan, a path starts by cutting t1-t2, goes on while its gain is positive, and closes
!> back to t1. Unlike theirs it need not keep the tour whole. So paths can be searched breadth first, keeping
!> only the best that reaches each city, and they serve directed problems as they are. A closed path is an
!> AB-cycle, and is assembled like one: if it leaves subtours, they are merged where the gain allows.
module pyipt_alternation
    use pyipt_kinds, only: int64
    use pyipt_checks, only: checked, assert
    use pyipt_distances, only: problem_t, distance, distance_below, tour_length, halted
    use pyipt_links, only: free_link, is_linked, link_up
    use pyipt_offspring, only: child_t, allocate_child, assemble, adopt, take_back
    use pyipt_paths, only: step_t, repeats, close_path
    use pyipt_reversals, only: reverse_stretches
    implicit none (type, external)
    private
    public :: alternate

    ! The closings that may fail from one first cut, squared, for each step of reach. Each costs as much as ten steps.
    real, parameter :: closings_per_step = 0.33
    integer, parameter :: most_closings = 9
    ! On coordinates no larger subtour is merged: edge assembly mends more cheaply what that leaves.
    integer, parameter :: plane_subtour = 100

    type :: search_t
        integer, allocatable :: link(:, :), position(:)
        integer(int64), allocatable :: lengths(:, :)  !< of the links
        integer(int64), allocatable :: label(:)       !< the best gain with which a city has been the free end
        type(step_t), allocatable :: steps(:)
        integer :: used = 0                           !< steps
        integer, allocatable :: queue(:)              !< a ring of the cities yet to be tried as t2
        logical, allocatable :: queued(:)
        integer :: head = 0, waiting = 0
        type(child_t) :: child
    end type search_t

contains

    !> Descend until no city that has changed starts a gaining path.
    subroutine alternate(p, reach, order, status, settled)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: reach  !< the most steps from one first cut
        integer, intent(inout) :: order(0:p%n - 1)
        integer, intent(out) :: status
        integer, contiguous, intent(in), optional :: settled(:, :, :)  !< the links of some tours; no path starts at one
        type(search_t) :: s
        integer, allocatable :: before(:, :)
        integer :: i, reversals

        call allocate_child(p%n, s%child, status)
        if (status == 0) allocate (s%link(2, p%n), s%position(p%n), s%lengths(2, p%n), s%label(p%n), before(2, p%n), &
                                   s%steps(reach + 2*p%k + 1), s%queue(0:p%n - 1), s%queued(p%n), stat=status)
        if (status /= 0) return
        s%label(:) = 0
        s%queued(:) = .false.
        s%link(:, :) = 0
        reversals = 0
        if (p%directed) call reverse_stretches(p, order, reversals, status)
        do while (status == 0)
            before(:, :) = s%link
            call link_up(p%n, order, s%link, s%position)
            do i = 0, p%n - 1
                if (any(s%link(1:2, order(i)) /= before(1:2, order(i)))) call touch(p, s, order(i))
            end do
            call work_off_queue(p, reach, s, order, settled)
            if (.not. p%directed .or. halted(p)) exit
            call reverse_stretches(p, order, reversals, status)
            if (reversals == 0) exit
        end do
    end subroutine alternate

    !> Note that the links of a city have changed.
    pure subroutine touch(p, s, city)
        type(problem_t), intent(in) :: p
        type(search_t), intent(inout) :: s
        integer, value :: city

        s%lengths(1, city) = distance(p, city, s%link(1, city))
        s%lengths(2, city) = distance(p, city, s%link(2, city))
        if (s%queued(city)) return
        ! Every directed cycle can be walked from an entrance, and then it closes along a row of the table. But only
        ! the closing edge may lie beyond the lists, so the exit of such an edge gets a search too.
        if (p%directed .and. .not. btest(city, 0)) then
            if (maxval(s%lengths(:, city)) < p%near_cost(p%k, city)) return
        end if
        s%queued(city) = .true.
        s%queue(modulo(s%head + s%waiting, p%n)) = city
        s%waiting = s%waiting + 1
    end subroutine touch

    subroutine work_off_queue(p, reach, s, order, settled)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: reach
        type(search_t), intent(inout) :: s
        integer, intent(inout) :: order(0:p%n - 1)
        integer, contiguous, intent(in), optional :: settled(:, :, :)
        integer(int64) :: length
        integer :: t2, side, i
        logical :: found

        length = 0
        if (checked) length = tour_length(p, order)
        do while (s%waiting > 0 .and. .not. halted(p))
            t2 = s%queue(s%head)
            s%queued(t2) = .false.
            s%head = merge(0, s%head + 1, s%head + 1 == p%n)
            s%waiting = s%waiting - 1
            do side = 1, 2
                if (s%lengths(side, t2) <= 0) cycle
                if (present(settled)) then
                    if (any(settled(:, t2, :) == s%link(side, t2))) cycle
                end if
                found = search_from(p, s%link(side, t2), t2, reach, s, order)
                do i = 1, s%used
                    s%label(s%steps(i)%free) = 0
                end do
                if (.not. found) cycle
                call adopt(p%n, s%link, order, s%position, s%child)
                length = length - s%child%gain
                do i = 1, s%child%edits
                    call touch(p, s, s%child%cut(1, i))
                    call touch(p, s, s%child%cut(2, i))
                end do
                exit
            end do
        end do
        if (checked) call assert(length == tour_length(p, order), "the gains are the predicted ones")
    end subroutine work_off_queue

    !> Whether a path from the cut t1-t2 gives a shorter tour, which is then in the links as `s%child`.
    !>
    !> A path that closes with a gain, but gives no shorter tour, owes that gain to its subtours. Its extensions would
    !> inherit both, outbid the sound paths, and use up the closings. So it is put off until no other path is left.
    logical function search_from(p, t1, t2, reach, s, order) result(found)
        type(problem_t), intent(in) :: p
        integer, value :: t1, t2, reach
        type(search_t), intent(inout) :: s
        integer, intent(in) :: order(0:p%n - 1)
        integer(int64) :: gain
        integer :: put_off(most_closings)  ! the steps whose closings have failed
        integer :: seen, failed, resumed   ! so many steps have been looked at, put off, and taken up again
        integer :: at, free, closings, largest

        closings = min(most_closings, max(1, nint(sqrt(closings_per_step*reach))))
        largest = merge(p%n, plane_subtour, p%has_rows)
        found = .false.
        s%used = 1
        s%steps(1) = step_t(distance(p, t1, t2), t2, t1, 0, 0)
        s%label(t2) = s%steps(1)%gain
        seen = 0
        failed = 0
        resumed = 0
        do while (failed < closings .and. (seen < s%used .or. resumed < failed))
            if (seen < s%used) then
                seen = seen + 1
                at = seen
                if (s%label(s%steps(at)%free) > s%steps(at)%gain) cycle  ! a better path has come since
                if (s%steps(at)%revisits /= 0) then
                    if (repeats(s%steps, at)) cycle
                end if
                gain = closing_gain(p, t1, s%steps(at)%free, s%steps(at)%gain)
                if (gain > 0 .and. .not. is_linked(s%link(:, t1), s%steps(at)%free)) then
                    call close_path(s%steps, at, gain, s%child)
                    found = assemble(p, s%link, order, s%position, 1_int64, largest, s%link(:, :0), s%child)
                    if (found) return
                    call take_back(p%n, s%link, s%child)
                    failed = failed + 1
                    put_off(failed) = at
                    cycle
                end if
            else
                resumed = resumed + 1
                at = put_off(resumed)
            end if
            if (s%used > reach) cycle
            free = s%steps(at)%free
            if (p%directed) then
                call extend_directed(p%k, p%near(:, free), p%near_cost(:, free), p%n, s%link, s%lengths, t1, at, &
                                     s%label, s%steps, s%used)
            else
                call extend(p%k, p%near(:, free), p%near_cost(:, free), p%n, s%link, s%lengths, t1, at, s%label, &
                            s%steps, s%used)
            end if
        end do
    end function search_from

    !> What is left of a path's gain after the edge from its `free` end to t1. Only a positive result is exact.
    pure integer(int64) function closing_gain(p, t1, free, so_far) result(gain)
        type(problem_t), intent(in) :: p
        integer, value :: t1, free
        integer(int64), value :: so_far

        if (.not. (p%directed .and. p%has_rows)) then
            gain = so_far - distance_below(p, t1, free, so_far)
        else if (btest(t1, 0)) then
            gain = so_far - p%table((t1 + 1)/2, free/2)
        else
            gain = so_far - p%table((free + 1)/2, t1/2)
        end if
    end function closing_gain

    !> Append the steps that can follow step `at`. This is the innermost loop, so it has plain arrays and no
    !> branch: each step is written to the first free place, which is kept if the step is good.
    pure subroutine extend(k, near, near_cost, n, link, lengths, t1, at, label, steps, used)
        integer, value :: k, n, t1, at
        integer, intent(in) :: near(k), link(2, n)
        integer(int64), intent(in) :: near_cost(k), lengths(2, n)
        integer(int64), intent(inout) :: label(n)
        type(step_t), contiguous, intent(inout) :: steps(:)
        integer, intent(inout) :: used
        integer(int64) :: so_far, gain
        integer :: free, rank, via, side, next, is_new, is_good

        free = steps(at)%free
        so_far = steps(at)%gain
        do rank = 1, k
            if (so_far <= near_cost(rank)) exit
            via = near(rank)
            is_new = min(1, ieor(via, link(1, free)), ieor(via, link(2, free)), ieor(via, t1))
            do side = 1, 2
                next = link(side, via)
                gain = so_far - near_cost(rank) + lengths(side, via)
                ! By their signs: the gain beats the label, and the cut edge is no fixed one.
                is_good = int(shiftr(iand(label(next) - gain, not(lengths(side, via))), 63))
                is_good = min(is_good, is_new, ieor(next, t1))
                steps(used + 1) = step_t(gain, next, via, at, merge(1, 0, ior(label(next), label(via)) /= 0))
                label(next) = label(next) + is_good*(gain - label(next))
                used = used + is_good
            end do
        end do
    end subroutine extend

    !> The same where each node has only one edge that can be cut, and heads the list of its other half.
    pure subroutine extend_directed(k, near, near_cost, n, link, lengths, t1, at, label, steps, used)
        integer, value :: k, n, t1, at
        integer, intent(in) :: near(k), link(2, n)
        integer(int64), intent(in) :: near_cost(k), lengths(2, n)
        integer(int64), intent(inout) :: label(n)
        type(step_t), contiguous, intent(inout) :: steps(:)
        integer, intent(inout) :: used
        integer(int64) :: so_far, gain, cut
        integer :: rank, via, next, count

        so_far = steps(at)%gain
        count = used
        do rank = 2, k
            if (so_far <= near_cost(rank)) exit
            via = near(rank)
            next = free_link(link(:, via), via)
            cut = max(lengths(1, via), lengths(2, via))
            gain = so_far - near_cost(rank) + cut
            if (gain <= label(next)) cycle
            if (cut < 0 .or. near_cost(rank) < 0 .or. via == t1 .or. next == t1) cycle
            count = count + 1
            steps(count) = step_t(gain, next, via, at, merge(1, 0, label(next) /= 0))
            label(next) = gain
        end do
        used = count
    end subroutine extend_directed

end module pyipt_alternation
