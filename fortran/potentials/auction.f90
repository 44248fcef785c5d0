!> Rough dual values of the assignment problem, by Bertsekas's auction (Ann. Oper. Res. 14, 105 (1988)).
!>
!> They hold whatever a city adds to all its costs, and where costs are far from symmetric they are nearly Held and
!> Karp's potentials. The ascent alone would take thousands of rounds to find either. Fixed edges play no part.
module pyipt_auction
    use pyipt_kinds, only: int64
    use pyipt_distances, only: problem_t, halted
    use pyipt_memory, only: count_up
    implicit none (type, external)
    private
    public :: bid

    integer, parameter :: cities_per_straggler = 100  ! the last few to find a successor would take half the time

contains

    !> Each city bids for the successor that is cheapest with its price, and raises that price until the second
    !> cheapest is better by `increment`. The city that it outbids must bid again.
    subroutine bid(p, increment, price, least, status)
        type(problem_t), intent(in) :: p
        integer(int64), intent(in) :: increment
        integer(int64), intent(inout) :: price(p%n/p%nodes_per_city)  !< of entering each city
        integer(int64), intent(out) :: least(size(price))           !< what each city paid with its last bid, the cost included
        integer, intent(out) :: status
        integer, allocatable :: holder(:), waiting(:)
        integer(int64) :: first, second
        integer :: m, head, count, city, choice

        m = size(price)
        allocate (holder(m), waiting(0:m - 1), source=0, stat=status)
        if (status /= 0) return
        call count_up(waiting)
        head = 0
        count = m
        do while (count > m/cities_per_straggler .and. .not. halted(p))
            city = waiting(head)
            call two_cheapest(m, p%table(:, city), price, city, choice, first, second)
            price(choice) = price(choice) + second - first + increment
            least(city) = second
            waiting(modulo(head + count, m)) = holder(choice)
            count = count - merge(1, 0, holder(choice) == 0)
            holder(choice) = city
            head = modulo(head + 1, m)
        end do
    end subroutine bid

    pure subroutine two_cheapest(m, row, price, own, choice, first, second)
        integer, value :: m, own
        integer(int64), intent(in) :: row(m), price(m)
        integer, intent(out) :: choice
        integer(int64), intent(out) :: first, second
        integer :: j

        first = huge(first)
        second = huge(second)
        choice = 0
        do j = 1, m
            if (row(j) + price(j) >= second) cycle
            if (j == own .or. row(j) < 0) cycle
            second = max(first, row(j) + price(j))
            if (row(j) + price(j) < first) choice = j
            first = min(first, row(j) + price(j))
        end do
    end subroutine two_cheapest

end module pyipt_auction
