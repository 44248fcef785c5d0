!> Held and Karp's potentials (Oper. Res. 18, 1138 (1970)), by subgradient ascent on a sparse graph.
!>
!> Taking a potential for each city off all its edges changes every tour alike, but not the minimum 1-tree: a
!> spanning tree with one more edge. The ascent raises the potentials of the tree's leaves and lowers those of
!> its forks, until it is nearly a tour. Then the edges of good tours are the cheapest.
module pyipt_ascent
    use pyipt_kinds, only: real64
    use pyipt_cluster_steps, only: clusters_t, find_clusters, sum_over_clusters, spread_over_cities
    use pyipt_distances, only: problem_t, halted
    use pyipt_spanning_tree, only: graph_t, build_graph, span
    implicit none (type, external)
    private
    public :: ascend

    ! Subgradients zigzag, so a step follows their running mean, and a little of the latest. Values near these came
    ! closest to the bound in 100 rounds on nine kinds of instance.
    real(real64), parameter :: memory = 0.85_real64, latest = 0.2_real64
    integer, parameter :: most_excess = 2  ! of a degree; a hub's would throw its potential far out
    integer, parameter :: spread_rank = 6

contains

    !> The step falls geometrically. It counts in units of the spread of the costs round each city.
    subroutine ascend(p, tour, order, height, rounds, first_step, last_step, potential, status)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: tour(p%n), rounds
        integer, contiguous, intent(in) :: order(:)  !< these two, from `find_linkage`, show the clusters;
        real(real64), contiguous, intent(in) :: height(:)  !< with a single place there are none
        real(real64), intent(in) :: first_step, last_step
        real(real64), intent(inout) :: potential(p%n)
        integer, intent(out) :: status
        type(graph_t) :: g
        type(clusters_t) :: c
        real(real64), allocatable :: unit(:), direction(:), together(:), shared_direction(:, :)
        integer, allocatable :: lacking(:), special(:)
        real(real64) :: step
        integer :: round, e, specials, nodes, half

        call build_graph(p, tour, g, status)
        if (status == 0) allocate (unit(p%n), direction(p%n), lacking(p%n), special(g%edges), stat=status)
        if (status /= 0) return
        call find_units(p, direction, unit)
        nodes = p%nodes_per_city
        call find_clusters(order, height, unit(nodes::nodes), c, status)
        if (status == 0) allocate (together(c%count), shared_direction(c%count, nodes), source=0.0_real64, stat=status)
        if (status /= 0) return
        specials = 0
        do e = 1, g%edges
            if (all(g%ends(:, e) /= 1)) cycle
            specials = specials + 1
            special(specials) = e
        end do
        direction(:) = 0
        do round = 0, rounds - 1
            if (halted(p)) return
            call one_tree(g, special(:specials), potential, lacking)
            if (all(lacking == 0)) return  ! the tree is a tour
            step = first_step*(last_step/first_step)**(real(round, real64)/rounds)
            do half = 1, merge(nodes, 0, c%count > 0)  ! a cluster's entrances and its exits move apart
                call sum_over_clusters(c, order, lacking(half::nodes), together)
                together(:) = min(max(together, real(-most_excess, real64)), real(most_excess, real64))
                shared_direction(:, half) = memory*shared_direction(:, half) + (1 - memory)*together
                together(:) = step*c%unit(:c%count)*(shared_direction(:, half) + latest*together)
                call spread_over_cities(c, order, together, potential(half::nodes))
            end do
            lacking(:) = max(lacking, -most_excess)
            direction(:) = memory*direction + (1 - memory)*lacking
            potential = potential + step*unit*(direction + latest*lacking)
        end do
    end subroutine ascend

    !> The spread of each list's costs, averaged over the list's cities. Averaging the roots keeps one wide
    !> list, at the rim of a cluster, from unsettling all the others.
    pure subroutine find_units(p, root, unit)
        type(problem_t), intent(in) :: p
        real(real64), intent(out) :: root(p%n), unit(p%n)
        integer :: city, rank, first

        do city = 1, p%n
            first = min(merge(3, 2, p%fixed(2, city) > 0), p%k)  ! beyond the fixed edges
            root(city) = sqrt(real(p%near_cost(min(p%k, spread_rank), city) - p%near_cost(first, city), real64))
        end do
        do city = 1, p%n
            unit(city) = root(city)
            do rank = 1, p%k
                unit(city) = unit(city) + root(p%near(rank, city))
            end do
            unit(city) = (unit(city)/(p%k + 1))**2 + 1
        end do
    end subroutine find_units

    !> The minimum 1-tree: a spanning tree without city 1, and the two cheapest edges at that city.
    pure subroutine one_tree(g, special, potential, lacking)
        type(graph_t), intent(inout) :: g
        integer, contiguous, intent(in) :: special(:)  !< the edges at city 1
        real(real64), intent(inout) :: potential(g%n)  !< the same again on return
        integer, intent(out) :: lacking(g%n)           !< 2 less each city's degree
        real(real64) :: own, reduced, least(2)
        integer :: i, e, chosen(2)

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
        g%tree(g%n) = chosen(2)
        lacking = 2
        do i = 1, g%n
            e = g%tree(i)
            if (i < g%n .and. any(g%ends(1:2, e) == 1)) e = chosen(1)
            lacking(g%ends(1, e)) = lacking(g%ends(1, e)) - 1
            lacking(g%ends(2, e)) = lacking(g%ends(2, e)) - 1
        end do
    end subroutine one_tree

end module pyipt_ascent
