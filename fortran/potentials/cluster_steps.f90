!> Steps of the ascent for whole clusters.
!>
!> A cluster that has too few or too many edges in the 1-tree passes that fault from one of its cities to the next.
!> Steps for single cities would then move its potentials by a fraction of a step in each round. So every cluster
!> also takes steps as if it were one city: all its potentials move together, by the sum of what its cities lack.
module pyipt_cluster_steps
    use pyipt_kinds, only: real64
    implicit none (type, external)
    private
    public :: clusters_t, find_clusters, sum_over_clusters, spread_over_cities

    real(real64), parameter :: cluster_unit = 0.5_real64  ! in its cities' mean unit; from 0.3 to 3 it hardly matters

    !> Cluster i has the places first(i) to last(i) in the order of linkage.f90.
    type :: clusters_t
        integer :: count = 0
        integer, allocatable :: first(:), last(:)
        real(real64), allocatable :: unit(:)      !< of its steps
        real(real64), allocatable :: running(:)   !< work (0:): a sum or its increments, by place
    end type clusters_t

contains

    !> The clusters that lie apart from the rest by more than the mean unit of their own cities.
    pure subroutine find_clusters(order, height, unit, c, status)
        integer, contiguous, intent(in) :: order(:)
        real(real64), contiguous, intent(in) :: height(:)
        real(real64), intent(in) :: unit(:)  !< of each city
        type(clusters_t), intent(out) :: c
        integer, intent(out) :: status
        integer, allocatable :: joins(:)  ! places, by falling height, whose clusters have not ended yet
        real(real64) :: inner, outer, own
        integer :: m, place, depth, first

        m = size(order)
        allocate (c%first(m), c%last(m), c%unit(m), c%running(0:m), joins(0:m), stat=status)
        if (status /= 0) return
        c%running(0) = 0
        do place = 1, m
            c%running(place) = c%running(place - 1) + unit(order(place))
        end do
        depth = 0
        joins(0) = 1
        do place = 2, m + 1
            do while (depth > 0)
                inner = height(joins(depth))
                outer = huge(outer)
                if (place <= m) outer = height(place)
                if (inner > outer) exit
                depth = depth - 1
                first = joins(depth)
                if (depth > 0) outer = min(outer, height(first))
                if (place - first == m) cycle
                own = (c%running(place - 1) - c%running(first - 1))/(place - first)
                if (outer - inner <= own) cycle
                c%count = c%count + 1
                c%first(c%count) = first
                c%last(c%count) = place - 1
                c%unit(c%count) = cluster_unit*own
            end do
            depth = depth + 1
            joins(depth) = place
        end do
    end subroutine find_clusters

    pure subroutine sum_over_clusters(c, order, by_city, by_cluster)
        type(clusters_t), intent(inout) :: c
        integer, contiguous, intent(in) :: order(:)
        integer, intent(in) :: by_city(:)
        real(real64), intent(out) :: by_cluster(c%count)
        integer :: i

        c%running(0) = 0
        do i = 1, size(order)
            c%running(i) = c%running(i - 1) + by_city(order(i))
        end do
        do i = 1, c%count
            by_cluster(i) = c%running(c%last(i)) - c%running(c%first(i) - 1)
        end do
    end subroutine sum_over_clusters

    !> Add each cluster's value to all its cities.
    pure subroutine spread_over_cities(c, order, by_cluster, by_city)
        type(clusters_t), intent(inout) :: c
        integer, contiguous, intent(in) :: order(:)
        real(real64), intent(in) :: by_cluster(c%count)
        real(real64), intent(inout) :: by_city(:)
        real(real64) :: total
        integer :: i

        c%running(:) = 0
        do i = 1, c%count
            c%running(c%first(i) - 1) = c%running(c%first(i) - 1) + by_cluster(i)
            c%running(c%last(i)) = c%running(c%last(i)) - by_cluster(i)
        end do
        total = 0
        do i = 1, size(order)
            total = total + c%running(i - 1)
            by_city(order(i)) = by_city(order(i)) + total
        end do
    end subroutine spread_over_cities

end module pyipt_cluster_steps
