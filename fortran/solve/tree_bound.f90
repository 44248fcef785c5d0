!> Held and Karp's bound for the tours that complete a partial one, and the edges that it settles.
!>
!> Each path counts as one vertex of the spanning tree, whose dearest edge counts twice; see `double_dearest`.
module pyipt_tree_bound
    use pyipt_kinds, only: int64, real64
    use pyipt_cluster_steps, only: clusters_t, find_units, find_clusters, steer_clusters, smoothed
    use pyipt_distances, only: problem_t
    use pyipt_memory, only: count_up
    use pyipt_partial_tour, only: partial_tour_t, require
    use pyipt_spanning_tree, only: graph_t, build_graph, span, double_dearest
    implicit none (type, external)
    private
    public :: bounder_t, prepare_bounder, raise_bound, fix_edges

    ! Halving or doubling any of these changes the work of a whole search by a fifth or less.
    real(real64), parameter :: first_step = 2.5_real64, last_step = 0.6_real64, cluster_weight = 0.5_real64

    !> Work space. After `raise_bound` it holds the paths' graph and its best tree.
    type :: bounder_t
        integer(int64) :: work = 0  !< so far, in visits to an edge or a node
        type(graph_t) :: g
        type(clusters_t) :: clusters
        integer :: ends = 0
        integer, allocatable :: end_nodes(:)  !< the nodes that still need an edge
        integer, allocatable :: need(:), lacking(:), path(:)  !< by node
        integer, allocatable :: best_tree(:)
        real(real64), allocatable :: trial(:), mean(:), zeros(:)  !< by node: potentials, and what it has lacked
        integer, allocatable :: above(:), depth(:), upward(:), first_arc(:), next_arc(:), queue(:)  !< see `hang_tree`
        real(real64), allocatable :: replacement(:)
        logical, allocatable :: marked(:)  !< by edge
    end type bounder_t

contains

    !> `b%g` is then the graph of the lists, which must be by alpha-nearness, and of the `extra` edges.
    subroutine prepare_bounder(p, extra, order, height, b, status)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: extra(:, :), order(:)  !< see `ascend`
        real(real64), contiguous, intent(in) :: height(:)
        type(bounder_t), intent(out) :: b
        integer, intent(out) :: status

        call build_graph(p, extra, b%g, status)
        if (status == 0) allocate (b%end_nodes(p%n), b%need(p%n), b%lacking(p%n), b%path(p%n), b%best_tree(p%n), &
                                   b%trial(p%n), b%mean(p%n), b%zeros(p%n), b%above(p%n), b%depth(p%n), &
                                   b%upward(p%n), b%first_arc(p%n), b%next_arc(2*p%n), b%queue(p%n), &
                                   b%replacement(p%n), b%marked(b%g%edges), stat=status)
        if (status /= 0) return
        b%zeros(:) = 0
        call find_units(p, b%mean, b%trial)
        call find_clusters(p, b%trial, b%clusters, status, order, height)
        if (status == 0) b%clusters%weight(:) = cluster_weight
    end subroutine prepare_bounder

    !> So many rounds of ascent, which end once the bound exceeds `limit`. The steps are Polyak's: in proportion to
    !> what the bound lacks to the `aim`.
    real(real64) function raise_bound(b, t, rounds, limit, aim) result(best)
        type(bounder_t), intent(inout) :: b
        type(partial_tour_t), intent(inout) :: t
        integer, value :: rounds
        real(real64), value :: limit, aim
        real(real64) :: bound, step, size_of_step, fall
        integer :: round, i, node, squares

        best = huge(best)
        if (.not. contract(b, t)) return
        best = -huge(best)
        b%trial(:) = t%potential
        b%mean(:) = 0
        b%clusters%mean(:b%clusters%count) = 0
        t%edges(:t%count)%share = 0
        size_of_step = first_step
        fall = (last_step/first_step)**(1.0_real64/rounds)
        do round = 1, rounds
            bound = tree_bound(b, t, 1.0/rounds)
            if (bound > best) then
                best = bound
                if (best > limit) return
                t%potential(:) = b%trial
                b%best_tree(:b%g%n) = b%g%tree(:b%g%n)
            end if
            squares = 1
            do i = 1, b%ends
                squares = squares + b%lacking(b%end_nodes(i))**2
            end do
            step = size_of_step*(aim - best)/squares
            size_of_step = size_of_step*fall
            call steer_clusters(b%clusters, b%end_nodes(:b%ends), b%lacking)
            do i = 1, b%ends
                node = b%end_nodes(i)
                b%trial(node) = b%trial(node) + step*smoothed(b%mean(node), b%lacking(node)) &
                                + step*b%clusters%move(b%clusters%innermost(node))
            end do
        end do
    end function raise_bound

    !> Make the graph whose vertices are the paths. False if it is not connected.
    logical function contract(b, t) result(connected)
        type(bounder_t), intent(inout) :: b
        type(partial_tour_t), intent(in) :: t
        integer :: node, e, parts, side, roots(2)

        b%g%n = 0
        b%ends = 0
        do node = 1, size(t%far_end)
            if (t%link(2, node) /= 0) cycle
            b%ends = b%ends + 1
            b%end_nodes(b%ends) = node
            b%need(node) = merge(2, 1, t%link(1, node) == 0)
            if (t%far_end(node) < node) cycle
            b%g%n = b%g%n + 1
            b%path(node) = b%g%n
            b%path(t%far_end(node)) = b%g%n
        end do
        b%g%edges = t%count
        parts = b%g%n
        call count_up(b%above(:parts))
        do e = 1, t%count
            roots = [b%path(t%edges(e)%a), b%path(t%edges(e)%b)]
            b%g%ends(:, e) = roots
            do side = 1, 2
                do while (b%above(roots(side)) /= roots(side))
                    b%above(roots(side)) = b%above(b%above(roots(side)))
                    roots(side) = b%above(roots(side))
                end do
            end do
            b%above(maxval(roots)) = minval(roots)
            parts = parts - merge(1, 0, roots(1) /= roots(2))
        end do
        connected = parts == 1
    end function contract

    pure subroutine reduce_costs(t, potential, costs)
        type(partial_tour_t), intent(in) :: t
        real(real64), contiguous, intent(in) :: potential(:)
        real(real64), contiguous, intent(inout) :: costs(:)
        integer :: e

        do e = 1, t%count
            costs(e) = t%edges(e)%cost - potential(t%edges(e)%a) - potential(t%edges(e)%b)
        end do
    end subroutine reduce_costs

    !> The bound under the trial potentials. It notes what each node lacks, and gives the tree's edges this `share`.
    real(real64) function tree_bound(b, t, share) result(bound)
        type(bounder_t), intent(inout) :: b
        type(partial_tour_t), intent(inout) :: t
        real, value :: share
        integer :: i, node

        call reduce_costs(t, b%trial, b%g%cost)
        call span(b%g, b%zeros)
        call double_dearest(b%g, b%zeros)
        b%work = b%work + t%count + b%ends
        bound = t%length
        do i = 1, b%ends
            node = b%end_nodes(i)
            b%lacking(node) = b%need(node)
            bound = bound + b%need(node)*b%trial(node)
        end do
        do i = 1, b%g%n
            associate (edge => t%edges(b%g%tree(i)))
                bound = bound + b%g%cost(b%g%tree(i))
                b%lacking(edge%a) = b%lacking(edge%a) - 1
                b%lacking(edge%b) = b%lacking(edge%b) - 1
                if (i < b%g%n) edge%share = edge%share + share
            end associate
        end do
    end function tree_bound

    !> Reduced-cost fixing. An edge is dropped if taking it into the best tree would cost more than `gap`, and one of
    !> the tree's is required if leaving it out would. False if the required ones do not fit together.
    logical function fix_edges(b, t, gap) result(feasible)
        type(bounder_t), intent(inout) :: b
        type(partial_tour_t), intent(inout) :: t
        real(real64), value :: gap
        real(real64) :: dearest
        integer :: e, u, v, lower, kept

        call reduce_costs(t, t%potential, b%g%cost)
        call hang_tree(b)
        b%marked(:t%count) = .false.  ! at first the tree's edges, and in the end all that stay free
        do u = 2, b%g%n
            b%marked(b%upward(u)) = .true.
        end do
        b%replacement(:b%g%n) = huge(gap)  ! the cheapest, of each vertex's upward edge
        do e = 1, t%count
            if (b%marked(e)) cycle
            u = b%g%ends(1, e)
            v = b%g%ends(2, e)
            dearest = -huge(gap)
            do while (u /= v)
                lower = merge(u, v, b%depth(u) > b%depth(v))
                v = u + v - lower
                u = b%above(lower)
                dearest = max(dearest, b%g%cost(b%upward(lower)))
                b%replacement(lower) = min(b%replacement(lower), b%g%cost(e))
            end do
            b%marked(e) = b%g%cost(e) - dearest <= gap
        end do
        feasible = .true.
        do u = 2, b%g%n
            if (b%replacement(u) - b%g%cost(b%upward(u)) <= gap) cycle
            b%marked(b%upward(u)) = .false.
            feasible = require(t, t%edges(b%upward(u)))
            if (.not. feasible) return
        end do
        kept = 0
        do e = 1, t%count
            t%edges(kept + 1) = t%edges(e)
            kept = kept + merge(1, 0, b%marked(e))
        end do
        t%count = kept
    end function fix_edges

    !> Hang the best tree from vertex 1. Each other gets its `depth`, the vertex `above` it and the `upward` edge.
    pure subroutine hang_tree(b)
        type(bounder_t), intent(inout) :: b
        integer :: arc, e, u, v, i, filled

        b%first_arc(:b%g%n) = 0
        do arc = 1, 2*(b%g%n - 1)  ! each edge is an arc from either end
            u = b%g%ends(1 + iand(arc, 1), b%best_tree((arc + 1)/2))
            b%next_arc(arc) = b%first_arc(u)
            b%first_arc(u) = arc
        end do
        b%queue(1) = 1
        b%above(1) = 0
        b%depth(1) = 0
        filled = 1
        do i = 1, b%g%n
            u = b%queue(i)
            arc = b%first_arc(u)
            do while (arc /= 0)
                e = b%best_tree((arc + 1)/2)
                v = b%g%ends(1, e) + b%g%ends(2, e) - u
                arc = b%next_arc(arc)
                if (v == b%above(u)) cycle
                filled = filled + 1
                b%queue(filled) = v
                b%above(v) = u
                b%depth(v) = b%depth(u) + 1
                b%upward(v) = e
            end do
        end do
    end subroutine hang_tree

end module pyipt_tree_bound
