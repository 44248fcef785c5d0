!> Branch and bound on spanning trees (Held and Karp, Math. Program. 1, 6 (1971)), within a sparse graph.
!>
!> Where the bound is within a few edges' differences of the shortest tour, this finds that tour sooner than a
!> population, and knows when it is done. It sees only the lists' edges and it rounds, so it proves nothing.
module pyipt_tree_branching
    use pyipt_kinds, only: int64, real64
    use pyipt_distances, only: problem_t, distance, halted
    use pyipt_links, only: beyond
    use pyipt_partial_tour, only: edge_t, partial_tour_t, begin_partial_tour, copy_partial_tour, require, is_open
    use pyipt_partial_tour, only: propagate
    use pyipt_tree_bound, only: bounder_t, prepare_bounder, raise_bound, fix_edges
    implicit none (type, external)
    private
    public :: branch_on_trees

    integer, parameter :: required = 1, forbidden = 2  ! the two branches on an edge
    integer, parameter :: rounds = 24  ! for each branch; with 10 the bounds are too weak, and 40 are as good
    real, parameter :: much_fixing = 0.2  ! of the edges; once so many are fixed, the bound is raised again first
    real, parameter :: least_change = 0.1  ! of an edge's share, which a few rounds show only roughly

    type :: search_t
        real(real64) :: limit, grain
        integer(int64) :: work
        integer :: status = 0
        logical :: found = .false.
        integer, allocatable :: best(:, :)  !< the links of that tour
        integer, allocatable :: spare(:)    !< work
        !> Pseudo-costs (2, 0:): by branch and edge, the sum and number of the bound's rises for a unit change of
        !> the edge's share. Edge 0 has those of all.
        real(real64), allocatable :: rises(:, :), trials(:, :)
        type(bounder_t) :: bounder
    end type search_t

    !> The branch that has led to a partial tour.
    type :: branch_t
        type(edge_t) :: edge = edge_t(0, 0, 0)
        integer :: side = 0
        real(real64) :: bound = 0  !< before it
    end type branch_t

contains

    !> The shortest tour within the graph whose edges, fixed ones apart, are no longer than `limit` together.
    subroutine branch_on_trees(p, extra, order, height, limit, grain, work, potential, cities, work_left, status)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: extra(:, :), order(:)  !< see `prepare_bounder`
        real(real64), contiguous, intent(in) :: height(:)
        real(real64), intent(in) :: limit
        real(real64), intent(in) :: grain  !< no two lengths that differ are closer
        integer(int64), intent(in) :: work
        real(real64), intent(in) :: potential(p%n)
        integer, intent(out) :: cities(p%n)       !< zeros if there is none
        integer(int64), intent(out) :: work_left  !< if none, the search was cut short
        integer, intent(out) :: status
        type(search_t) :: s
        type(partial_tour_t) :: t
        integer :: e, i, previous

        cities = 0
        work_left = work
        call prepare_bounder(p, extra, order, height, s%bounder, status)
        associate (g => s%bounder%g)
            if (status == 0) call begin_partial_tour(p%n, g%edges, t, status)
            if (status == 0) allocate (s%best(2, p%n), s%spare(p%n), stat=status)
            if (status == 0) allocate (s%rises(2, 0:g%edges), s%trials(2, 0:g%edges), source=0.0_real64, stat=status)
            if (status /= 0) return
            do e = 1, g%edges
                if (g%cost(e) >= 0) then
                    t%count = t%count + 1
                    t%edges(t%count) = edge_t(g%ends(1, e), g%ends(2, e), g%cost(e), e)
                else if (.not. require(t, edge_t(g%ends(1, e), g%ends(2, e), 0))) then
                    return  ! the fixed edges are the whole tour
                end if
            end do
        end associate
        t%potential(:) = potential
        s%limit = limit
        s%grain = grain
        s%work = work
        call explore(p, s, t, branch_t())
        status = s%status
        work_left = work - s%bounder%work
        if (.not. s%found) return
        cities(1) = 1
        previous = s%best(2, 1)
        do i = 2, p%n
            cities(i) = beyond(s%best(:, cities(i - 1)), previous)
            previous = cities(i - 1)
        end do
    end subroutine branch_on_trees

    !> Depth first: the tours with some edge go to a copy of `t`, and `t` goes on with those that lack it.
    recursive subroutine explore(p, s, t, branch)
        type(problem_t), intent(in) :: p
        type(search_t), intent(inout) :: s
        type(partial_tour_t), intent(inout) :: t
        type(branch_t), value :: branch
        type(partial_tour_t) :: with_edge
        real(real64) :: bound
        integer :: chosen, before
        logical :: is_first

        do while (s%bounder%work < s%work .and. s%status == 0 .and. .not. halted(p))
            is_first = s%bounder%work == 0  ! the given potentials rule out most edges at once
            bound = huge(bound)
            if (propagate(t, s%spare)) then
                if (t%paths == 1) call close_tour(p, s, t)
                if (t%paths > 1) then
                    bound = raise_bound(s%bounder, t, merge(1, rounds, is_first), s%limit, s%limit + s%grain)
                end if
            end if
            if (branch%side /= 0) call learn(s, branch, min(bound, s%limit))
            branch%side = 0
            if (bound > s%limit) return
            before = t%count
            if (.not. fix_edges(s%bounder, t, s%limit - bound)) return
            chosen = 0
            if (t%count >= (1 - much_fixing)*before .and. .not. is_first) chosen = most_promising(s, t)
            if (chosen == 0) cycle
            branch = branch_t(t%edges(chosen), required, bound)
            t%edges(chosen) = t%edges(t%count)
            t%count = t%count - 1
            call copy_partial_tour(t, with_edge, s%status)
            if (s%status /= 0) return
            if (require(with_edge, branch%edge)) call explore(p, s, with_edge, branch)
            branch%side = forbidden
        end do
    end subroutine explore

    !> Join the ends of the one path, and keep that tour if it is within the limit.
    subroutine close_tour(p, s, t)
        type(problem_t), intent(in) :: p
        type(search_t), intent(inout) :: s
        type(partial_tour_t), intent(in) :: t
        real(real64) :: length
        integer :: a, b

        a = findloc(t%link(2, :), 0, 1)
        b = t%far_end(a)
        length = t%length + real(distance(p, a, b), real64)
        if (length > s%limit) return
        s%limit = min(length - s%grain, nearest(length, -1.0_real64))
        s%found = .true.
        s%best(:, :) = t%link
        s%best(2, a) = b
        s%best(2, b) = a
    end subroutine close_tour

    pure subroutine learn(s, branch, bound)
        type(search_t), intent(inout) :: s
        type(branch_t), intent(in) :: branch
        real(real64), value :: bound
        real(real64) :: rise
        integer :: e

        rise = max(bound - branch%bound, 0.0_real64) &
               /(least_change + merge(1 - branch%edge%share, branch%edge%share, branch%side == required))
        do e = 0, branch%edge%number, branch%edge%number
            s%rises(branch%side, e) = s%rises(branch%side, e) + rise
            s%trials(branch%side, e) = s%trials(branch%side, e) + 1
        end do
    end subroutine learn

    !> The free edge for which the product of the bound's expected rises on both branches is greatest, or 0.
    !> Each edge has the mean of all for its first trial. Strong branching made the search no quicker.
    pure integer function most_promising(s, t) result(chosen)
        type(search_t), intent(in) :: s
        type(partial_tour_t), intent(in) :: t
        real(real64) :: usual(2), score, best
        integer :: e

        usual = (s%rises(:, 0) + 1)/(s%trials(:, 0) + 1)
        chosen = 0
        best = -huge(best)
        do e = 1, t%count
            associate (edge => t%edges(e))
                if (.not. is_open(t, edge)) cycle
                score = edge%share*(1 - edge%share) &
                        *product((s%rises(:, edge%number) + usual)/(s%trials(:, edge%number) + 1))
            end associate
            if (score > best) chosen = e
            best = max(best, score)
        end do
    end function most_promising

end module pyipt_tree_branching
