!> A tour as an array and its inverse, with the queue of cities at which it has changed.
module pyipt_tour
    use pyipt_kinds, only: int64
    use pyipt_checks, only: checked, assert
    use pyipt_distances, only: problem_t, tour_length
    implicit none (type, external)
    private
    public :: tour_t, load_tour, store_tour, write_canonical, step, offset, city_at, exchange, bridge
    public :: move_segment, record_gain, enqueue, dequeue

    type :: tour_t
        integer :: n = 0
        integer(int64) :: length = 0
        integer(int64) :: moves = 0           !< counts changes, so that derived data can tell its age
        integer, allocatable :: order(:)      !< (-1:n): the city at each position, wrapped at both ends
        integer, allocatable :: position(:)   !< (1:n): 0 .. n - 1
        integer, allocatable :: queue(:)      !< a ring
        logical, allocatable :: queued(:)
        integer :: head = 0, waiting = 0
    end type tour_t

contains

    subroutine load_tour(p, cities, t, status)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: cities(:)
        type(tour_t), intent(out) :: t
        integer, intent(out) :: status
        integer :: i

        t%n = p%n
        allocate (t%order(-1:t%n), t%queue(0:t%n - 1), t%position(t%n), t%queued(t%n), stat=status)
        if (status /= 0) return
        t%position(:) = -1
        t%queued(:) = .false.
        t%order(0:t%n - 1) = cities
        t%order(-1) = cities(t%n)
        t%order(t%n) = cities(1)
        do i = 1, t%n
            t%position(cities(i)) = i - 1
        end do
        t%length = tour_length(p, cities)
        if (checked) call assert(all(t%position >= 0), "the tour is a permutation")
    end subroutine load_tour

    subroutine store_tour(t, cities)
        type(tour_t), intent(in) :: t
        integer, contiguous, intent(out) :: cities(:)
        call write_canonical(t%order(0:t%n - 1), cities)
    end subroutine store_tour

    !> Write a cycle from city 1 towards its lower neighbour, so that equal cycles are equal arrays.
    pure subroutine write_canonical(order, cities)
        integer, contiguous, intent(in) :: order(:)
        integer, contiguous, intent(out) :: cities(:)
        integer :: n, at

        n = size(order)
        at = findloc(order, 1, 1)
        if (order(modulo(at, n) + 1) <= order(modulo(at - 2, n) + 1)) then
            cities(:n - at + 1) = order(at:)
            cities(n - at + 2:) = order(:at - 1)
        else
            cities(:at) = order(at:1:-1)
            cities(at + 1:) = order(n:at + 1:-1)
        end if
    end subroutine write_canonical

    !> The neighbour of `city` in the direction `way`, which is 1 or -1.
    pure integer function step(t, city, way)
        type(tour_t), intent(in) :: t
        integer, value :: city, way
        step = t%order(t%position(city) + way)
    end function step

    !> The number of steps in the direction `way` from the position `origin` to `city`.
    pure integer function offset(t, origin, way, city)
        type(tour_t), intent(in) :: t
        integer, value :: origin, way, city
        offset = (t%position(city) - origin)*way
        offset = offset + iand(shifta(offset, 31), t%n)
    end function offset

    !> The inverse of `offset`.
    pure integer function city_at(t, origin, way, steps)
        type(tour_t), intent(in) :: t
        integer, value :: origin, way, steps
        integer :: at

        at = origin + way*steps
        at = at + iand(shifta(at, 31), t%n) - iand(shifta(t%n - 1 - at, 31), t%n)
        city_at = t%order(at)
    end function city_at

    !> Replace the connections a-b and c-d, which point the same way, by a-c and b-d.
    subroutine exchange(t, a, b, c, d)
        type(tour_t), intent(inout) :: t
        integer, value :: a, b, c, d
        integer :: way, inner, start

        way = merge(1, -1, step(t, a, 1) == b)
        if (checked) call assert(step(t, a, way) == b .and. step(t, c, way) == d, "both cuts are connections")
        inner = offset(t, t%position(b), way, c) + 1
        if (2*inner <= t%n) then
            start = t%position(merge(b, c, way == 1))
        else
            start = t%position(merge(d, a, way == 1))
            inner = t%n - inner
        end if
        call reverse(t%n, t%order, t%position, start, inner)
        call enqueue(t, a)
        call enqueue(t, b)
        call enqueue(t, c)
        call enqueue(t, d)
    end subroutine exchange

    !> Turn a b..before first..last after into a first..last b..before after.
    subroutine move_segment(t, a, b, before, first, last, after)
        type(tour_t), intent(inout) :: t
        integer, value :: a, b, before, first, last, after

        call exchange(t, a, b, last, after)  ! a last..first before..b after
        if (last /= first) call exchange(t, a, last, first, before)
        call exchange(t, last, before, b, after)
    end subroutine move_segment

    !> Turn a b..u v..c d..x y into a d..x v..c b..u y, or if `twisted` into a d..x u..b c..v y.
    subroutine bridge(t, a, b, u, v, c, d, x, y, twisted)
        type(tour_t), intent(inout) :: t
        integer, value :: a, b, u, v, c, d, x, y
        logical, value :: twisted

        if (twisted) then
            call exchange(t, u, v, x, y)  ! a b..u x..d c..v y
            call exchange(t, a, b, d, c)
        else
            call exchange(t, a, b, x, y)  ! a x..d c..v u..b y
            call exchange(t, a, x, d, c)
            call exchange(t, x, c, v, u)
            call exchange(t, c, u, b, y)
        end if
    end subroutine bridge

    !> Reverse `cities` positions from `start` on, round the end of the array if need be.
    pure subroutine reverse(n, order, position, start, cities)
        integer, value :: n, start, cities
        integer, intent(inout) :: order(-1:n), position(n)
        integer :: i, j, left, run, k, a, b

        i = start
        j = start + cities - 1
        if (j >= n) j = j - n
        left = cities/2
        do while (left > 0)
            run = min(left, n - i, j + 1)
            do k = 0, run - 1
                a = order(i + k)
                b = order(j - k)
                order(i + k) = b
                order(j - k) = a
                position(b) = i + k
                position(a) = j - k
            end do
            left = left - run
            i = merge(0, i + run, i + run == n)
            j = merge(n - 1, j - run, j < run)
        end do
        order(-1) = order(n - 1)
        order(n) = order(0)
    end subroutine reverse

    !> Close a move, made of exchanges, that shortened the tour by `gain`.
    subroutine record_gain(p, t, gain)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        integer(int64), value :: gain

        t%length = t%length - gain
        t%moves = t%moves + 1
        if (checked) call assert(t%length == tour_length(p, t%order(0:t%n - 1)), "the gain is the predicted one")
    end subroutine record_gain

    pure subroutine enqueue(t, city)
        type(tour_t), intent(inout) :: t
        integer, value :: city
        integer :: tail

        if (t%queued(city)) return
        t%queued(city) = .true.
        tail = t%head + t%waiting
        t%queue(merge(tail - t%n, tail, tail >= t%n)) = city
        t%waiting = t%waiting + 1
    end subroutine enqueue

    integer function dequeue(t) result(city)
        type(tour_t), intent(inout) :: t

        city = t%queue(t%head)
        t%queued(city) = .false.
        t%head = merge(0, t%head + 1, t%head + 1 == t%n)
        t%waiting = t%waiting - 1
    end function dequeue

end module pyipt_tour
