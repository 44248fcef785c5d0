!> Random tours that hold every fixed edge.
module pyipt_random_tour
    use pyipt_kinds, only: int64
    use pyipt_distances, only: problem_t, tour_length
    use pyipt_memory, only: count_up
    use pyipt_random, only: shuffle
    use pyipt_tour, only: write_canonical
    implicit none (type, external)
    private
    public :: random_tour

contains

    !> Visit the cities in random order. A path of fixed edges is entered at an end and followed to the other.
    subroutine random_tour(p, rng, cities, length, status)
        type(problem_t), intent(in) :: p
        integer(int64), intent(inout) :: rng(4)
        integer, contiguous, intent(out) :: cities(:)
        integer(int64), intent(out) :: length
        integer, intent(out) :: status
        integer, allocatable :: pool(:), order(:)
        logical, allocatable :: visited(:)
        integer :: i, drawn, city

        allocate (pool(p%n), order(p%n), visited(0:p%n), stat=status)
        if (status /= 0) return
        visited(1:) = .false.
        visited(0) = .true.
        call count_up(pool)
        call shuffle(rng, pool)
        drawn = 0
        city = 0
        do i = 1, p%n
            if (city /= 0) city = successor(city)
            do while (city == 0 .and. drawn < p%n)
                drawn = drawn + 1
                if (can_enter(pool(drawn))) city = pool(drawn)
            end do
            if (city == 0) city = 1  ! the fixed edges form the whole tour
            order(i) = city
            visited(city) = .true.
        end do
        call write_canonical(order, cities)
        length = tour_length(p, cities)

    contains

        logical function can_enter(other)
            integer, value :: other
            can_enter = .not. visited(other) .and. p%fixed(2, other) == 0 &
                        .and. (.not. p%directed .or. btest(other, 0))
        end function can_enter

        integer function successor(here) result(next)
            integer, value :: here
            integer :: rank

            do rank = 1, 2
                next = p%fixed(rank, here)
                if (.not. visited(next)) return
            end do
            next = 0
        end function successor

    end subroutine random_tour

end module pyipt_random_tour
