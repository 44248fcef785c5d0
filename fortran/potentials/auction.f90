!> Rough dual values of the assignment problem, by Bertsekas's auction (Ann. Oper. Res. 14, 105 (1988)).
!>
!> They hold whatever a city adds to all its costs, and where costs are far from symmetric they are nearly Held and
!> Karp's potentials. The ascent alone would take thousands of rounds to find either. Fixed edges play no part.
module pyipt_auction
    use pyipt_kinds, only: int64, real64
    use pyipt_distances, only: problem_t, halted
    use pyipt_memory, only: count_up
    use pyipt_sorting, only: sort_by_key
    implicit none (type, external)
    private
    public :: auction

    integer, parameter :: cities_per_straggler = 100  ! the last few to find a successor would take half the time
    ! An auction ends once its increment is a fraction of the spread of a city's cheapest bids.
    integer, parameter :: fall = 6  ! of the increment; 4 was no better
    integer, parameter :: fine = 4  ! the ascent is quicker to find finer differences
    integer, parameter :: sample = 16, ranks = 6  ! the cities that show that spread, and the bids of each

contains

    !> Bids with ever smaller increments. A halted run leaves the potentials undefined.
    subroutine auction(p, largest, potential, status)
        type(problem_t), intent(in) :: p
        integer(int64), intent(in) :: largest  !< of the costs
        real(real64), intent(out) :: potential(p%n)
        integer, intent(out) :: status
        integer(int64), allocatable :: price(:), least(:)
        integer(int64) :: increment

        allocate (price(p%n/p%nodes_per_city), least(p%n/p%nodes_per_city), source=0_int64, stat=status)
        if (status /= 0) return
        increment = largest + 1
        do while (increment > 1)
            increment = (increment + fall - 1)/fall
            call bid(p, increment, price, least, status)
            if (status /= 0 .or. halted(p)) return
            if (fine*increment < typical_spread(p, price)) exit
        end do
        if (p%directed) then
            potential(1::2) = real(-price, real64)
            potential(2::2) = real(least, real64)
        else
            potential(:) = real(least - price, real64)/2
        end if
    end subroutine auction

    pure integer(int64) function typical_spread(p, price) result(spread)
        type(problem_t), intent(in) :: p
        integer(int64), contiguous, intent(in) :: price(:)
        integer(int64) :: best(ranks), spreads(sample), offer
        integer :: cities(sample), count, city, j

        count = 0
        do city = 1, size(price), size(price)/sample + 1
            best = huge(offer)
            do j = 1, size(price)
                offer = p%table(j, city) + price(j)
                if (offer >= best(ranks)) cycle
                best(ranks:2:-1) = min(best(ranks:2:-1), max(best(ranks - 1:1:-1), offer))
                best(1) = min(best(1), offer)
            end do
            count = count + 1
            cities(count) = city
            spreads(count) = best(min(ranks, size(price))) - best(2)  ! the first may be the diagonal
        end do
        call sort_by_key(spreads(:count), cities(:count))
        spread = spreads(count/2 + 1)
    end function typical_spread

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
