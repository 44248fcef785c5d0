!> A binary tree over runs of consecutive cities, by which a search over all edges skips those that are too dear.
!>
!> Cities are numbered along a tour, so a run has a small box. For a table the tree only uses that no cost is
!> negative. An edge's reduced cost is `factor` times its cost, less the potentials of its ends.
module pyipt_boxes
    use pyipt_kinds, only: int64, real64
    use pyipt_distances, only: problem_t, gap_norm, norm_cost
    implicit none (type, external)
    private
    public :: boxes_t, build_boxes, least_reduced, is_open, deepest

    integer, parameter :: deepest = 32  !< the most nodes that wait during a walk down the tree

    !> Node i has the children 2i and 2i + 1, unless it is one of the leaves, which are numbered from `leaves` on.
    type :: boxes_t
        integer :: leaves = 0
        integer(int64) :: factor = 1
        integer, allocatable :: first(:), last(:)
        real(real64), allocatable :: low(:, :), high(:, :)
        integer(int64), allocatable :: greatest(:)  !< potential
    end type boxes_t

contains

    pure subroutine build_boxes(p, factor, potential, tree, status)
        type(problem_t), intent(in) :: p
        integer(int64), intent(in) :: factor, potential(p%n)
        type(boxes_t), intent(out) :: tree
        integer, intent(out) :: status
        integer :: nodes, node, axis, bucket

        bucket = merge(128, 8, p%has_rows)  ! a table is read faster than it is skipped
        tree%factor = factor
        tree%leaves = 1
        do while (tree%leaves*bucket < p%n)
            tree%leaves = 2*tree%leaves
        end do
        nodes = 2*tree%leaves - 1
        allocate (tree%first(nodes), tree%last(nodes), tree%low(3, nodes), tree%high(3, nodes), tree%greatest(nodes), &
                  stat=status)
        if (status /= 0) return
        tree%first(1) = 1
        tree%last(1) = p%n
        do node = 1, tree%leaves - 1
            tree%first(2*node) = tree%first(node)
            tree%last(2*node) = (tree%first(node) + tree%last(node))/2
            tree%first(2*node + 1) = tree%last(2*node) + 1
            tree%last(2*node + 1) = tree%last(node)
        end do
        do node = nodes, 1, -1
            if (node >= tree%leaves) then
                tree%greatest(node) = maxval(potential(tree%first(node):tree%last(node)))
            else
                tree%greatest(node) = max(tree%greatest(2*node), tree%greatest(2*node + 1))
            end if
            if (.not. p%has_coordinates) cycle
            do axis = 1, 3
                if (node >= tree%leaves) then
                    tree%low(axis, node) = minval(p%xyz(axis, tree%first(node):tree%last(node)))
                    tree%high(axis, node) = maxval(p%xyz(axis, tree%first(node):tree%last(node)))
                else
                    tree%low(axis, node) = min(tree%low(axis, 2*node), tree%low(axis, 2*node + 1))
                    tree%high(axis, node) = max(tree%high(axis, 2*node), tree%high(axis, 2*node + 1))
                end if
            end do
        end do
    end subroutine build_boxes

    !> No open edge from `city` into `node` has a lower reduced cost, leaving aside the potential of `city`.
    pure integer(int64) function least_reduced(p, tree, city, node) result(least)
        type(problem_t), intent(in) :: p
        type(boxes_t), intent(in) :: tree
        integer, value :: city, node
        real(real64) :: gap(3)

        least = -tree%greatest(node)
        if (.not. p%has_coordinates .or. city == p%hub .or. tree%last(node) == p%hub) return
        gap = max(tree%low(1:3, node) - p%xyz(1:3, city), p%xyz(1:3, city) - tree%high(1:3, node), 0.0_real64)
        ! A little less than the gap, since the library's arcsine need not rise in its last bit.
        gap = gap*(1 - 2.0_real64**(-48))
        least = least + tree%factor*norm_cost(p, gap_norm(p, gap(1), gap(2), gap(3)))
    end function least_reduced

    !> Whether a tour has the choice of an edge with this distance: it is neither fixed, nor one that the
    !> splitting of a directed problem's cities rules out.
    pure logical function is_open(p, cost)
        type(problem_t), intent(in) :: p
        integer(int64), value :: cost
        is_open = abs(cost) /= p%penalty .or. p%penalty == 0
    end function is_open

end module pyipt_boxes
