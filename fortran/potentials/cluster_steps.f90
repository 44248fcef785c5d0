!> Steps of an ascent for whole clusters.
!>
!> A cluster that has too few or too many edges in the tree passes that fault from one of its cities to the next.
!> Steps for single cities would then move its potentials by a fraction of a step in each round. So every cluster
!> also takes steps as if it were one city: all its potentials move together, by the sum of what its cities lack.
module pyipt_cluster_steps
    use pyipt_kinds, only: real64
    use pyipt_distances, only: problem_t
    implicit none (type, external)
    private
    public :: clusters_t, find_units, find_clusters, steer_clusters, smoothed, most_excess

    ! Subgradients zigzag, so a step follows their running mean, and a little of the latest. Values near these came
    ! closest to the bound in 100 rounds on nine kinds of instance.
    real(real64), parameter :: memory = 0.85_real64, latest = 0.2_real64
    integer, parameter :: most_excess = 2  !< of a degree; a hub's would throw its potential far out
    integer, parameter :: spread_rank = 6
    ! A penalty that all links have in common does not call for larger steps. So no cluster counts as further apart
    ! than so many times the range of the links' heights.
    real(real64), parameter :: widest = 8

    !> A cluster comes before those round it, and 0 stands for none. If the problem is directed, the entrances of
    !> a cluster's cities and their exits are two clusters here, since they must be able to move apart.
    type :: clusters_t
        integer :: count = 0
        integer, allocatable :: innermost(:)      !< the cluster of each node
        integer, allocatable :: outer(:)          !< the next one round each cluster
        real(real64), allocatable :: unit(:)      !< the mean of its cities' units
        real(real64), allocatable :: apart(:)     !< how far it lies from the rest, in that unit
        real(real64), allocatable :: weight(:)    !< of its steps; the caller sets these
        real(real64), allocatable :: mean(:)      !< of what it has lacked
        real(real64), allocatable :: move(:)      !< (0:): its step, and those of the clusters round it
        integer, allocatable :: lacking(:)        !< work (0:)
    end type clusters_t

contains

    !> The direction of a step, for a node or a cluster that now lacks so many edges. Its `mean` takes them in.
    real(real64) function smoothed(mean, lacking)
        real(real64), intent(inout) :: mean
        integer, value :: lacking

        mean = memory*mean + (1 - memory)*lacking
        smoothed = mean + latest*lacking
    end function smoothed

    !> The spread of each list's costs, averaged over the list's cities. Averaging the roots keeps one wide
    !> list, at the rim of a cluster, from unsettling all the others.
    pure subroutine find_units(p, root, unit)
        type(problem_t), intent(in) :: p
        real(real64), intent(out) :: root(p%n), unit(p%n)  !< the first is work space
        integer :: city, rank, first, last

        do city = 1, p%n
            first = min(merge(3, 2, p%fixed(2, city) > 0), p%k)  ! beyond the fixed edges
            last = count(p%near_cost(:min(p%k, spread_rank), city) < p%absent)
            root(city) = 0
            if (last > first) root(city) = sqrt(real(p%near_cost(last, city) - p%near_cost(first, city), real64))
        end do
        do city = 1, p%n
            unit(city) = root(city)
            do rank = 1, p%k
                unit(city) = unit(city) + root(p%near(rank, city))
            end do
            unit(city) = (unit(city)/(p%k + 1))**2 + 1
        end do
    end subroutine find_units

    !> The clusters that lie apart from the rest by more than the mean unit of their own cities.
    pure subroutine find_clusters(p, unit, c, status, order, height)
        type(problem_t), intent(in) :: p
        real(real64), intent(in) :: unit(p%n)
        type(clusters_t), intent(out) :: c
        integer, intent(out) :: status
        integer, contiguous, intent(in), optional :: order(:)  !< these two are from `find_linkage`;
        real(real64), contiguous, intent(in), optional :: height(:)  !< without them there are no clusters
        integer, allocatable :: joins(:)  ! places, by falling height, whose clusters have not ended yet
        integer, allocatable :: first(:), last(:)  ! the places of each cluster
        real(real64), allocatable :: running(:)    ! the sum of the units up to each place
        real(real64) :: inner, outer, own, links(2)  ! the last: the lowest and the highest that join a cluster
        integer :: nodes, m, place, depth, start, i, half

        nodes = p%nodes_per_city
        m = p%n/nodes
        allocate (c%innermost(p%n), c%outer(p%n), c%lacking(0:p%n), joins(0:m), first(p%n), last(p%n), source=0, &
                  stat=status)
        if (status == 0) allocate (c%unit(p%n), c%apart(p%n), c%weight(p%n), c%mean(p%n), c%move(0:p%n), running(0:m), &
                                   source=0.0_real64, stat=status)
        if (status /= 0 .or. .not. present(order)) return
        do place = 1, m
            running(place) = running(place - 1) + unit(nodes*order(place))
        end do
        links = [huge(own), -huge(own)]
        depth = 0
        joins(0) = 1
        do place = 2, m + 1
            do while (depth > 0)
                inner = height(joins(depth))
                outer = huge(outer)
                if (place <= m) outer = height(place)
                if (inner > outer) exit
                depth = depth - 1
                start = joins(depth)
                if (depth > 0) outer = min(outer, height(start))
                if (place - start == m) cycle
                own = (running(place - 1) - running(start - 1))/(place - start)
                if (outer - inner <= own) cycle
                links = [min(links(1), outer), max(links(2), outer)]
                do half = 1, nodes
                    c%count = c%count + 1
                    first(c%count) = start
                    last(c%count) = place - 1
                    c%unit(c%count) = own
                    ! A fixed edge has a height far below all others, which says nothing of the steps it needs.
                    c%apart(c%count) = merge(own, outer - inner, p%penalty > 0 .and. inner <= -p%penalty)
                end do
            end do
            depth = depth + 1
            joins(depth) = place
        end do
        do i = c%count, 1, -1
            c%apart(i) = max(1.0_real64, min(c%apart(i), widest*(links(2) - links(1)))/c%unit(i))
            half = modulo(i, nodes)
            c%outer(i) = c%innermost(nodes*order(first(i)) - half)
            do place = first(i), last(i)
                c%innermost(nodes*order(place) - half) = i
            end do
        end do
    end subroutine find_clusters

    !> Find each cluster's `move` from what its nodes lack.
    subroutine steer_clusters(c, lacking)
        type(clusters_t), intent(inout) :: c
        integer, contiguous, intent(in) :: lacking(:)
        integer :: i

        if (c%count == 0) return
        c%lacking(:c%count) = 0
        do i = 1, size(lacking)
            c%lacking(c%innermost(i)) = c%lacking(c%innermost(i)) + lacking(i)
        end do
        do i = 1, c%count
            c%lacking(c%outer(i)) = c%lacking(c%outer(i)) + c%lacking(i)
        end do
        do i = c%count, 1, -1
            c%move(i) = c%move(c%outer(i)) &
                        + c%weight(i)*smoothed(c%mean(i), min(max(c%lacking(i), -most_excess), most_excess))
        end do
    end subroutine steer_clusters

end module pyipt_cluster_steps
