!> A partial tour: the edges that it must have, which form paths, and those that it may still take.
module pyipt_partial_tour
    use pyipt_kinds, only: real64
    use pyipt_memory, only: count_up
    implicit none (type, external)
    private
    public :: edge_t, partial_tour_t, begin_partial_tour, copy_partial_tour, require, is_open, propagate

    type :: edge_t
        integer :: a, b
        real(real64) :: cost
        integer :: number = 0  !< by which the caller knows it
        real :: share = 0      !< of the latest spanning trees that had it
    end type edge_t

    type :: partial_tour_t
        integer :: paths = 0                       !< a node on its own is a path too
        real(real64) :: length = 0                 !< of the paths
        integer, allocatable :: link(:, :)         !< each node's neighbours on them, then zeros
        integer, allocatable :: far_end(:)         !< from each end of a path
        integer :: count = 0                       !< of the free edges
        type(edge_t), allocatable :: edges(:)
        real(real64), allocatable :: potential(:)  !< the best for these edges so far
    end type partial_tour_t

contains

    !> No edge is required yet, and there is room for so many free ones.
    pure subroutine begin_partial_tour(n, edges, t, status)
        integer, intent(in) :: n, edges
        type(partial_tour_t), intent(out) :: t
        integer, intent(out) :: status

        allocate (t%link(2, n), t%far_end(n), t%edges(edges), t%potential(n), stat=status)
        if (status /= 0) return
        t%paths = n
        t%link(:, :) = 0
        t%potential(:) = 0
        call count_up(t%far_end)
    end subroutine begin_partial_tour

    !> Unlike an assignment, this can report a lack of memory.
    pure subroutine copy_partial_tour(t, copy, status)
        type(partial_tour_t), intent(in) :: t
        type(partial_tour_t), intent(out) :: copy
        integer, intent(out) :: status

        call begin_partial_tour(size(t%far_end), t%count, copy, status)
        if (status /= 0) return
        copy%paths = t%paths
        copy%length = t%length
        copy%count = t%count
        copy%link(:, :) = t%link
        copy%far_end(:) = t%far_end
        copy%edges(:) = t%edges(:t%count)
        copy%potential(:) = t%potential
    end subroutine copy_partial_tour

    !> Whether the edge joins the ends of two paths.
    pure logical function is_open(t, edge)
        type(partial_tour_t), intent(in) :: t
        type(edge_t), intent(in) :: edge
        is_open = ior(t%link(2, edge%a), t%link(2, edge%b)) == 0 .and. t%far_end(edge%a) /= edge%b
    end function is_open

    !> Add the edge to the paths, if it fits.
    logical function require(t, edge) result(fits)
        type(partial_tour_t), intent(inout) :: t
        type(edge_t), value :: edge
        integer :: far_a, far_b

        fits = is_open(t, edge)
        if (.not. fits) return
        t%link(:, edge%a) = [edge%b, t%link(1, edge%a)]
        t%link(:, edge%b) = [edge%a, t%link(1, edge%b)]
        far_a = t%far_end(edge%a)
        far_b = t%far_end(edge%b)
        t%far_end(far_a) = far_b
        t%far_end(far_b) = far_a
        t%paths = t%paths - 1
        t%length = t%length + edge%cost
    end function require

    !> Drop the free edges that no longer fit, and require those of a node that has none to spare, until nothing
    !> changes or one path is left. False if some node can no longer get its two edges.
    logical function propagate(t, spare) result(feasible)
        type(partial_tour_t), intent(inout) :: t
        integer, contiguous, intent(out) :: spare(:)  !< work space
        integer :: e, kept, paths

        feasible = .true.
        paths = 0
        do while (feasible .and. t%paths > 1 .and. t%paths /= paths)
            paths = t%paths
            spare(:) = min(1, t%link(1, :)) + min(1, t%link(2, :)) - 2
            kept = 0
            do e = 1, t%count
                if (.not. is_open(t, t%edges(e))) cycle
                kept = kept + 1
                t%edges(kept) = t%edges(e)
                spare(t%edges(e)%a) = spare(t%edges(e)%a) + 1
                spare(t%edges(e)%b) = spare(t%edges(e)%b) + 1
            end do
            t%count = kept
            feasible = all(spare >= 0)
            do e = 1, t%count
                if (.not. feasible .or. t%paths == 1) exit
                if (min(spare(t%edges(e)%a), spare(t%edges(e)%b)) == 0) feasible = require(t, t%edges(e))
            end do
        end do
    end function propagate

end module pyipt_partial_tour
