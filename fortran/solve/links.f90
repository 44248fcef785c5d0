!> A tour as links: the two neighbours of each city, the lower first.
!>
!> Links have no direction, so edges can be exchanged at a constant cost each, even if that leaves
!> subtours. Two tours agree at a city exactly if their pairs are equal. And the sum of a pair, less one
!> neighbour, is the other: `beyond` walks on without a comparison.
module pyipt_links
    implicit none (type, external)
    private
    public :: link_up, beyond, free_link, is_linked, swap_edges

contains

    !> The links of the tour `order`, and the position of each city in it.
    pure subroutine link_up(n, order, link, position)
        integer, intent(in) :: n, order(0:n - 1)
        integer, intent(out) :: link(2, n), position(n)
        integer :: i, before, after

        before = order(n - 1)
        do i = 0, n - 1
            after = order(merge(0, i + 1, i == n - 1))
            link(1, order(i)) = min(before, after)
            link(2, order(i)) = max(before, after)
            position(order(i)) = i
            before = order(i)
        end do
    end subroutine link_up

    !> The neighbour in `pair` that is not `previous`.
    pure integer function beyond(pair, previous)
        integer, intent(in) :: pair(2)
        integer, value :: previous
        beyond = pair(1) + pair(2) - previous
    end function beyond

    !> The neighbour of an entrance or an exit that is not the other half of its city.
    pure integer function free_link(pair, node)
        integer, intent(in) :: pair(2)
        integer, value :: node
        free_link = beyond(pair, ieor(node - 1, 1) + 1)
    end function free_link

    pure logical function is_linked(pair, city)
        integer, intent(in) :: pair(2)
        integer, value :: city
        is_linked = min(ieor(pair(1), city), ieor(pair(2), city)) == 0
    end function is_linked

    !> Take the `leaving` edges out and put the `entering` ones in. Each city must end with two again.
    pure subroutine swap_edges(n, link, count, leaving, entering)
        integer, value :: n, count
        integer, intent(inout) :: link(2, n)
        integer, intent(in) :: leaving(2, count), entering(2, count)
        integer :: i

        do i = 1, count
            call relink(link(:, leaving(1, i)), leaving(2, i), 0)
            call relink(link(:, leaving(2, i)), leaving(1, i), 0)
        end do
        do i = 1, count
            call relink(link(:, entering(1, i)), 0, entering(2, i))
            call relink(link(:, entering(2, i)), 0, entering(1, i))
        end do
    end subroutine swap_edges

    pure subroutine relink(pair, old, new)
        integer, intent(inout) :: pair(2)
        integer, value :: old, new
        integer :: kept

        kept = beyond(pair, old)
        pair(1) = min(kept, new)
        pair(2) = max(kept, new)
    end subroutine relink

end module pyipt_links
