!> Held and Karp's potentials (Oper. Res. 18, 1138 (1970)), by subgradient ascent on a sparse graph.
!>
!> Taking a potential for each city off all its edges changes every tour alike, but not the minimum spanning tree.
!> The ascent raises the potentials of the tree's leaves and lowers those of its forks, until it is nearly a tour.
!> Then the edges of good tours are the cheapest.
!>
!> A tour has one edge more than a tree. Their 1-tree adds it at city 1, and proofs use that. Among clusters the
!> missing edge is a link, though, and all the potentials of city 1's cluster would first have to sink by a link's
!> length. So the ascent for the search counts the tree's dearest edge twice instead, as `find_linkage` does.
!>
!> The mean of the trees comes near a solution of the linear programme with subtour cuts (Barahona and Anbil, Math.
!> Program. 87, 385 (2000)). It tells apart the many edges that are about equally cheap in the end.
module pyipt_ascent
    use pyipt_kinds, only: int64, real64
    use pyipt_cluster_steps, only: clusters_t, find_units, find_clusters, steer_clusters, smoothed, most_excess
    use pyipt_distances, only: problem_t, halted
    use pyipt_guides, only: rank_edges
    use pyipt_spanning_tree, only: graph_t, build_graph, span, double_dearest
    implicit none (type, external)
    private
    public :: ascend

    ! A cluster's first steps must be of the order of its links, and its last as fine as those of its cities. So they
    ! are larger than those by a power of how far it lies apart, which is 1 at the first size of step and 0 at the second.
    real(real64), parameter :: coarse_step = 2.3_real64, fine_step = 0.015_real64
    real(real64), parameter :: cluster_unit = 0.5_real64  ! in its cities' mean unit; half or twice that was worse

contains

    !> The step falls geometrically. It counts in units of the spread of the costs round each city.
    subroutine ascend(p, extra, rounds, first_step, last_step, potential, bound, status, order, height, near, keys)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: extra(:, :)  !< see `build_graph`
        integer, intent(in) :: rounds
        real(real64), intent(in) :: first_step, last_step
        real(real64), intent(inout) :: potential(p%n)
        real(real64), intent(out) :: bound  !< on the edges that are not fixed, of a tour within the graph
        integer, intent(out) :: status
        integer, contiguous, intent(in), optional :: order(:)  !< these two, from `find_linkage`, ask for the search's
        real(real64), contiguous, intent(in), optional :: height(:)  !< ascent, and show it the clusters
        integer, contiguous, intent(out), optional :: near(:, :)  !< these two, for `rank_edges`, follow the mean tree
        integer(int64), contiguous, intent(out), optional :: keys(:, :)
        type(graph_t) :: g
        type(clusters_t) :: c
        real(real64), allocatable :: unit(:), mean(:), weight(:)
        integer, allocatable :: lacking(:), special(:)
        real(real64) :: step, power
        integer :: round, e, specials, i

        bound = 0
        call build_graph(p, extra, g, status)
        if (status == 0) allocate (unit(p%n), mean(p%n), lacking(p%n), special(g%edges), weight(g%edges), stat=status)
        if (status /= 0) return
        call find_units(p, mean, unit)
        call find_clusters(p, unit, c, status, order, height)
        if (status /= 0) return
        c%apart(:c%count) = log(c%apart(:c%count))
        specials = 0
        do e = 1, g%edges
            if (all(g%ends(:, e) /= 1)) cycle
            specials = specials + 1
            special(specials) = e
        end do
        mean(:) = 0
        weight(:) = 0
        do round = 0, rounds
            if (halted(p)) return
            if (present(order)) then
                call span(g, potential)
                call double_dearest(g, potential)
            else
                call one_tree(g, special(:specials), potential)
            end if
            lacking(:) = 2
            do i = 1, p%n
                weight(g%tree(i)) = weight(g%tree(i)) + (round + 1)  ! later trees count for more
                lacking(g%ends(1, g%tree(i))) = lacking(g%ends(1, g%tree(i))) - 1
                lacking(g%ends(2, g%tree(i))) = lacking(g%ends(2, g%tree(i))) - 1
            end do
            if (round == rounds .or. all(lacking == 0)) exit  ! the latter if the tree is a tour
            step = first_step*(last_step/first_step)**(real(round, real64)/rounds)
            power = max(0.0_real64, log(step/fine_step)/log(coarse_step/fine_step))
            c%weight(:c%count) = cluster_unit*c%unit(:c%count)*exp(power*c%apart(:c%count))
            call steer_clusters(c, lacking)
            do i = 1, p%n
                potential(i) = potential(i) + step*unit(i)*smoothed(mean(i), max(lacking(i), -most_excess)) &
                               + step*c%move(c%innermost(i))
            end do
        end do
        do i = 1, p%n
            bound = bound + lacking(i)*potential(i) + max(0.0_real64, g%cost(g%tree(i)))
        end do
        if (.not. present(near)) return
        step = p%n/sum(weight)
        weight(:) = merge(1 - step*weight, huge(step), g%cost(:g%edges) < p%absent)
        call rank_edges(p, g%ends, weight, near, keys)
    end subroutine ascend

    !> The minimum 1-tree: a spanning tree without city 1, and the two cheapest edges at that city.
    pure subroutine one_tree(g, special, potential)
        type(graph_t), intent(inout) :: g
        integer, contiguous, intent(in) :: special(:)  !< the edges at city 1
        real(real64), intent(inout) :: potential(g%n)  !< the same again on return
        real(real64) :: own, reduced, least(2)
        integer :: i, chosen(2)

        own = potential(1)
        potential(1) = -1.0e30_real64  ! so dear that the tree reaches it by one edge, which is then replaced
        call span(g, potential)
        potential(1) = own
        least = huge(own)
        chosen = 0
        do i = 1, size(special)
            reduced = g%cost(special(i)) - potential(sum(g%ends(:, special(i))) - 1)
            if (reduced >= least(2)) cycle
            chosen = merge([special(i), chosen(1)], [chosen(1), special(i)], reduced < least(1))
            least = [min(reduced, least(1)), max(reduced, least(1))]
        end do
        do i = 1, g%n - 1
            if (any(g%ends(1:2, g%tree(i)) == 1)) g%tree(i) = chosen(1)
        end do
        g%tree(g%n) = chosen(2)
    end subroutine one_tree

end module pyipt_ascent
