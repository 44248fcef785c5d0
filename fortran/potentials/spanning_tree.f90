!> A sparse graph on the cities, and its minimum spanning tree when each city's potential is taken off its edges.
module pyipt_spanning_tree
    use pyipt_kinds, only: int64, real64
    use pyipt_distances, only: problem_t, distance
    use pyipt_memory, only: count_up
    use pyipt_sorting, only: ordered
    implicit none (type, external)
    private
    public :: graph_t, build_graph, add_tree, span, double_dearest

    !> An edge's key is its reduced cost as an ordered integer, whose last bits are the edge's number.
    !> So keys are distinct, and the least key of a component names its cheapest edge without a branch.
    integer, parameter :: number_bits = 25
    integer(int64), parameter :: number_mask = 2_int64**number_bits - 1

    type :: arc_t
        integer(int64) :: key
        integer :: a, b  !< the components that the edge joins
    end type arc_t

    type :: graph_t
        integer :: n = 0, edges = 0
        integer, allocatable :: ends(:, :)          !< (2, edges)
        real(real64), allocatable :: cost(:)        !< negative for a fixed edge
        integer, allocatable :: tree(:)             !< the n - 1 edges that `span` has chosen, and room for one more
        type(arc_t), allocatable :: arcs(:)         !< work: the edges that still join two components
        integer(int64), allocatable :: cheapest(:)  !< work: the least key of each component
        integer, allocatable :: parent(:), label(:)  !< work: the components' union, and its numbering
    end type graph_t

contains

    !> The edges of the neighbour lists, and the `extra` ones, which must connect the graph.
    subroutine build_graph(p, extra, g, status)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: extra(:, :)  !< (2, edges), no two alike
        type(graph_t), intent(out) :: g
        integer, intent(out) :: status
        integer :: most, a, b, i

        g%n = p%n
        most = p%k*p%n + size(extra, 2)
        allocate (g%ends(2, most), g%cost(most), g%arcs(most), g%tree(p%n), g%cheapest(p%n), g%parent(p%n), &
                  g%label(p%n), stat=status)
        if (status /= 0) return
        do a = 1, p%n
            do i = 1, p%k
                b = p%near(i, a)
                if (p%near_cost(i, a) >= p%absent) exit
                if (b > a .or. all(p%near(:, b) /= a)) call add(a, b)
            end do
        end do
        do i = 1, size(extra, 2)
            a = extra(1, i)
            b = extra(2, i)
            if (all(p%near(:, a) /= b) .and. all(p%near(:, b) /= a)) then
                call add(a, b)
            else if (distance(p, a, b) >= p%absent) then  ! it only fills a list, and was passed over
                call add(a, b)
            end if
        end do

    contains

        subroutine add(u, v)
            integer, value :: u, v

            g%edges = g%edges + 1
            g%ends(:, g%edges) = [u, v]
            g%cost(g%edges) = real(distance(p, u, v), real64)
        end subroutine add

    end subroutine build_graph

    !> The `edges`, and those near the heads of the lists whose alpha is 0. No two of them are alike.
    pure subroutine add_tree(p, edges, more, count, status)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: edges(:, :)
        integer, contiguous, intent(out) :: more(:, :)  !< with room for the ranks that are to be looked at
        integer, intent(out) :: count, status
        integer, allocatable :: latest(:), earlier(:)  ! the edges form a chain for each lower end
        integer :: ranks, i, a, b, e

        count = 0
        allocate (latest(p%n), earlier(size(more, 2)), source=0, stat=status)
        if (status /= 0) return
        ranks = min(p%k, (size(more, 2) - size(edges, 2))/p%n)
        do i = -size(edges, 2), ranks*p%n - 1
            if (i < 0) then
                a = edges(1, -i)
                b = edges(2, -i)
            else
                a = i/ranks + 1
                if (p%near_cost(modulo(i, ranks) + 1, a) /= 0) cycle
                b = p%near(modulo(i, ranks) + 1, a)
            end if
            e = latest(min(a, b))
            do while (e > 0)
                if (more(2, e) == max(a, b)) exit
                e = earlier(e)
            end do
            if (e > 0) cycle
            count = count + 1
            more(1:2, count) = [min(a, b), max(a, b)]
            earlier(count) = latest(min(a, b))
            latest(min(a, b)) = count
        end do
    end subroutine add_tree

    !> Boruvka's method: every component takes its cheapest edge, until one is left.
    pure subroutine span(g, potential)
        type(graph_t), intent(inout) :: g
        real(real64), intent(in) :: potential(g%n)
        integer :: components, arcs, taken

        call weigh(g%n, g%edges, g%ends, g%cost, potential, g%arcs, g%cheapest)
        components = g%n
        arcs = g%edges
        taken = 0
        call count_up(g%label(:g%n))
        do
            call join(g%n, components, g%ends, g%cheapest, g%parent, g%label, g%tree, taken)
            if (components == 1) exit
            call contract(components, arcs, g%arcs, g%parent, g%cheapest)
        end do
    end subroutine span

    !> Put the tree's dearest edge into its last place too. A tour crosses between the two sides of that edge twice,
    !> and never more cheaply, so the n edges together are still no longer than any tour.
    pure subroutine double_dearest(g, potential)
        type(graph_t), intent(inout) :: g
        real(real64), intent(in) :: potential(g%n)
        real(real64) :: reduced, most
        integer :: i, e

        most = -huge(most)
        do i = 1, g%n - 1
            e = g%tree(i)
            reduced = g%cost(e) - potential(g%ends(1, e)) - potential(g%ends(2, e))
            if (reduced > most) g%tree(g%n) = e
            most = max(most, reduced)
        end do
    end subroutine double_dearest

    pure subroutine weigh(n, edges, ends, cost, potential, arcs, cheapest)
        integer, intent(in) :: n, edges, ends(2, edges)
        real(real64), intent(in) :: cost(edges), potential(n)
        type(arc_t), intent(out) :: arcs(edges)
        integer(int64), intent(out) :: cheapest(n)
        integer(int64) :: key
        integer :: e, a, b

        cheapest = huge(key)
        do e = 1, edges
            a = ends(1, e)
            b = ends(2, e)
            key = ior(iand(ordered(cost(e) - potential(a) - potential(b)), not(number_mask)), int(e, int64))
            arcs(e) = arc_t(key, a, b)
            cheapest(a) = min(cheapest(a), key)
            cheapest(b) = min(cheapest(b), key)
        end do
    end subroutine weigh

    !> Take each component's cheapest edge. Then `parent` holds each old component's new number, and
    !> `label` each city's.
    pure subroutine join(n, components, ends, cheapest, parent, label, tree, taken)
        integer, intent(in) :: n
        integer, contiguous, intent(in) :: ends(:, :)
        integer, intent(inout) :: components, label(n), tree(n), taken
        integer(int64), intent(inout) :: cheapest(n)
        integer, intent(out) :: parent(n)
        integer :: i, e, other, roots, is_root

        do i = 1, components
            e = int(iand(cheapest(i), number_mask))
            other = label(ends(1, e)) + label(ends(2, e)) - i
            ! Of two components that choose each other, the lower becomes a root.
            is_root = merge(1, 0, cheapest(other) == cheapest(i))*merge(1, 0, i < other)
            parent(i) = other + is_root*(i - other)
            tree(taken + 1) = e
            taken = taken + 1 - is_root
        end do
        roots = 0
        do i = 1, components
            parent(i) = parent(parent(parent(i)))
            cheapest(i) = roots + 1
            roots = roots + merge(1, 0, parent(i) == i)
        end do
        do i = 1, components
            other = parent(parent(i))
            do while (parent(other) /= other)
                other = parent(other)
            end do
            parent(i) = other
        end do
        do i = 1, components
            parent(i) = int(cheapest(parent(i)))
        end do
        do i = 1, n
            label(i) = parent(label(i))
        end do
        components = roots
    end subroutine join

    !> Renumber the arcs' components, drop the arcs within one, and find each component's cheapest.
    pure subroutine contract(components, count, arcs, renumbered, cheapest)
        integer, intent(in) :: components
        integer, intent(inout) :: count
        type(arc_t), intent(inout) :: arcs(count)
        integer, contiguous, intent(in) :: renumbered(:)
        integer(int64), intent(out) :: cheapest(components)
        type(arc_t) :: arc
        integer :: i, kept

        kept = 0
        do i = 1, count
            arc = arc_t(arcs(i)%key, renumbered(arcs(i)%a), renumbered(arcs(i)%b))
            arcs(kept + 1) = arc
            kept = kept + merge(1, 0, arc%a /= arc%b)
        end do
        count = kept
        cheapest = huge(cheapest)
        do i = 1, count
            cheapest(arcs(i)%a) = min(cheapest(arcs(i)%a), arcs(i)%key)
            cheapest(arcs(i)%b) = min(cheapest(arcs(i)%b), arcs(i)%key)
        end do
    end subroutine contract

end module pyipt_spanning_tree
