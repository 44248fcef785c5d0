!> The choice of the relaxation's edges: at first the lists', and then those of least reduced cost among all.
module pyipt_columns
    use pyipt_kinds, only: int64, real64
    use pyipt_cut_rows, only: charge_edges
    use pyipt_distances, only: problem_t, distance
    use pyipt_links, only: link_up
    use pyipt_memory, only: count_up
    use pyipt_pricing, only: scan_edges
    use pyipt_relaxation, only: relaxation_t, save_standings, load
    use pyipt_sorting, only: sort_by_key, ordered
    use pyipt_spanning_tree, only: graph_t, build_graph
    implicit none (type, external)
    private
    public :: first_columns, reprice

    real(real64), parameter :: promising = -0.01_real64  ! a reduced cost that is worth solving again for
    real(real64), parameter :: fineness = 2**16  ! pricing is in integers, so a unit needs many of them

    type :: choice_t
        integer :: count = 0
        integer, allocatable :: ends(:, :)
        real(real64), allocatable :: reduced(:), standing(:)
        logical, allocatable :: is_needed(:)  !< by the basis or the incumbent
    end type choice_t

contains

    !> The edges of the lists and of a tour, with only slacks in the basis.
    subroutine first_columns(p, order, r, status)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: order(p%n)
        type(relaxation_t), intent(inout) :: r
        integer, intent(out) :: status
        type(graph_t) :: g
        integer, allocatable :: steps(:, :)

        allocate (steps(2, p%n), stat=status)
        if (status /= 0) return
        steps(1, :) = order
        steps(2, :p%n - 1) = order(2:)
        steps(2, p%n) = order(1)
        call build_graph(p, steps, g, status)
        if (status /= 0) return
        r%edges = g%edges
        r%ends(:, :r%edges) = g%ends(:, :g%edges)
        r%row_standing(:) = 1
    end subroutine first_columns

    !> Choose the edges anew, after the programme has been solved. No tour within the `gap` takes a dearer one.
    subroutine reprice(p, order, gap, scans, width, r, entered, covered, status)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: order(p%n)  !< the incumbent, whose edges keep the programme feasible
        real(real64), value :: gap
        logical, value :: scans            !< whether edges that the programme lacks may enter it
        integer, value :: width            !< the edges for each node that it may keep
        type(relaxation_t), intent(inout) :: r
        integer, intent(out) :: entered    !< new edges that may lower the programme's value
        real(real64), intent(out) :: covered  !< the gap within which no edge is known to be lacking
        integer, intent(out) :: status
        type(choice_t) :: c
        real(real64) :: threshold
        integer :: room, old, e

        entered = 0
        covered = 0
        old = r%edges
        room = old + (2 + width)*p%n
        allocate (c%ends(2, room), c%reduced(room), c%standing(room), c%is_needed(room), stat=status)
        if (status /= 0) return
        call save_standings(r)
        c%count = old
        c%ends(:, :old) = r%ends(:, :old)
        c%reduced(:old) = r%lp%reduced(:old)
        c%standing(:old) = r%edge_standing(:old)
        c%standing(old + 1:) = 0
        c%is_needed(:) = abs(c%standing) > 0
        call add_tour(p, order, c, status)
        if (status == 0) call find_threshold(c, old, width*p%n, threshold, status)
        if (status == 0 .and. scans) call add_from_all(p, r, min(gap, threshold), width + 1, c, status)
        covered = threshold
        if (status == 0) call find_threshold(c, c%count, width*p%n, threshold, status)
        if (status /= 0) return
        covered = min(covered, threshold)
        r%edges = 0
        do e = 1, c%count
            if (.not. (c%is_needed(e) .or. c%reduced(e) < min(gap, threshold))) cycle
            if (r%edges == size(r%edge_standing)) exit
            r%edges = r%edges + 1
            r%ends(:, r%edges) = c%ends(:, e)
            r%edge_standing(r%edges) = c%standing(e)
            if (e > old .and. c%reduced(e) < promising) entered = entered + 1
        end do
        call load(p, r, status)
    end subroutine reprice

    pure subroutine add_tour(p, order, c, status)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: order(p%n)
        type(choice_t), intent(inout) :: c
        integer, intent(out) :: status
        integer, allocatable :: link(:, :), position(:)
        integer :: e, a, b, side

        allocate (link(2, p%n), position(p%n), stat=status)
        if (status /= 0) return
        call link_up(p%n, order, link, position)
        do e = 1, c%count
            a = minval(c%ends(1:2, e))
            b = maxval(c%ends(1:2, e))
            do side = 1, 2
                if (link(side, a) /= b) cycle
                link(side, a) = 0
                c%is_needed(e) = .true.
            end do
        end do
        do a = 1, p%n
            do side = 1, 2
                if (link(side, a) < a) cycle
                c%count = c%count + 1
                c%ends(1:2, c%count) = [a, link(side, a)]
                c%reduced(c%count) = 0
                c%is_needed(c%count) = .true.
            end do
        end do
    end subroutine add_tour

    !> The reduced cost below which there are so many of the `first` edges, or all of them.
    pure subroutine find_threshold(c, first, wanted, threshold, status)
        type(choice_t), intent(in) :: c
        integer, value :: first, wanted
        real(real64), intent(out) :: threshold
        integer, intent(out) :: status
        integer(int64), allocatable :: keys(:)
        integer, allocatable :: ranking(:)
        integer :: e

        threshold = huge(threshold)
        status = 0
        if (first <= wanted) return
        allocate (keys(first), ranking(first), stat=status)
        if (status /= 0) return
        do e = 1, first
            keys(e) = shifta(ordered(c%reduced(e)), 42)  ! the leading bits will do, and sort faster
        end do
        call count_up(ranking)
        call sort_by_key(keys, ranking)
        threshold = c%reduced(ranking(wanted + 1))
    end subroutine find_threshold

    !> Further edges whose reduced costs may be below `threshold`, with those costs.
    subroutine add_from_all(p, r, threshold, new_per_node, c, status)
        type(problem_t), intent(in) :: p
        type(relaxation_t), intent(inout) :: r
        real(real64), value :: threshold
        integer, value :: new_per_node  !< at most; the next dual values judge the others
        type(choice_t), intent(inout) :: c
        integer, intent(out) :: status
        integer(int64), allocatable :: of_nodes(:), of_cuts(:), costs(:)
        real(real64) :: most, unit
        integer(int64) :: factor, shortfall
        integer :: i, found
        logical :: complete

        allocate (of_nodes(p%n), of_cuts(r%lp%m - p%n), costs(size(c%reduced) - c%count), source=0_int64, stat=status)
        if (status /= 0) return
        most = 2.0_real64**57/(r%used + 4)  ! so that no sum overflows
        factor = max(1_int64, int(min(fineness/r%unit, most/real(1 + maxval(abs(r%potential)), real64)), int64))
        unit = factor*r%unit
        do i = 1, p%n
            of_nodes(i) = factor*r%potential(i) + nint(max(-most, min(-unit*r%lp%reduced(r%edges + i), most)), int64)
        end do
        do i = 1, r%lp%m - p%n
            of_cuts(i) = nint(max(0.0_real64, min(-unit*r%lp%reduced(r%edges + p%n + i), most)), int64)
        end do
        associate (new => c%ends(:, c%count + 1:))
            call scan_edges(p, factor, of_nodes, r%words(:r%used), of_cuts, c%ends(:, :c%count), &
                            min(2_int64**61/factor, p%absent), nint(max(-most, min(unit*threshold, most)), int64), &
                            new_per_node, new, costs, found, complete, shortfall, status)
            if (status /= 0) return
            do i = 1, found
                costs(i) = factor*distance(p, new(1, i), new(2, i)) - of_nodes(new(1, i)) - of_nodes(new(2, i))
            end do
        end associate
        call charge_edges(p%n, c%ends(:, c%count + 1:c%count + found), r%words(:r%used), of_cuts, costs(:found), status)
        c%reduced(c%count + 1:c%count + found) = costs(:found)/unit
        c%count = c%count + found
        r%lp%work = r%lp%work + merge(2, 4 + p%vectors%width/16, p%has_rows)*int(p%n, int64)**2 + 50*c%count
    end subroutine add_from_all

end module pyipt_columns
