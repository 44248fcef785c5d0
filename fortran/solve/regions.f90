!> A region of a large tour as a small problem: each path that leaves it becomes a fixed edge.
module pyipt_regions
    use pyipt_kinds, only: int64
    use pyipt_links, only: link_up, beyond, is_linked
    use pyipt_memory, only: count_up
    use pyipt_segments, only: edge_position
    use pyipt_sorting, only: sort_by_key
    implicit none (type, external)
    private
    public :: cut_out, put_back

contains

    !> Take `region`, and with a `margin` of 1 its cities' tour neighbours, so that edges out of it can change too.
    !>
    !> Local city i is cities(i), for i up to `count`. Those without fixed edges come first, and all
    !> keep their order otherwise. `tour` is the present tour on them.
    subroutine cut_out(order, position, fixed, region, margin, count, cities, tour, tied, status)
        integer, contiguous, intent(in) :: order(0:), position(:), fixed(:, :), region(:)
        integer, intent(in) :: margin  !< in steps along the tour
        integer, intent(out) :: count
        integer, contiguous, intent(out) :: cities(:), tour(:)
        integer, contiguous, intent(out) :: tied(:, :)  !< the local fixed partners
        integer, intent(out) :: status
        integer(int64), allocatable :: keys(:)
        integer, allocatable :: along(:)
        logical, allocatable :: tied_on(:)  ! to the next local city along the tour
        integer :: n, span, i, next

        n = size(order)
        span = 2*margin + 1
        count = 0
        allocate (keys(span*size(region)), along(span*size(region)), stat=status)
        if (status == 0) allocate (tied_on(0:span*size(region)), source=.false., stat=status)
        if (status /= 0) return
        do i = 0, size(keys) - 1
            keys(i + 1) = modulo(position(region(i/span + 1)) + mod(i, span) - margin, n)
            along(i + 1) = order(keys(i + 1))
        end do
        call sort_by_key(keys, along)
        count = 1
        do i = 2, size(along)
            if (along(i) /= along(count)) count = count + 1
            along(count) = along(i)
        end do
        do i = 1, count
            next = along(modulo(i, count) + 1)
            tied_on(i) = order(modulo(position(along(i)) + 1, n)) /= next .or. any(fixed(:, along(i)) == next)
        end do
        tied_on(0) = tied_on(count)
        do i = 1, count
            keys(i) = along(i) + merge(n, 0, tied_on(i) .or. tied_on(i - 1))
            if (along(i) == n) keys(i) = 2_int64*n  ! a hub must stay last
        end do
        call count_up(cities(:count))
        call sort_by_key(keys(:count), cities(:count))
        do i = 1, count
            tour(cities(i)) = i
            cities(i) = along(cities(i))
        end do
        tied(:, :count) = 0
        do i = 1, count
            if (.not. tied_on(i)) cycle
            next = tour(modulo(i, count) + 1)
            tied(:, tour(i)) = [next, tied(1, tour(i))]
            tied(:, next) = [tour(i), tied(1, next)]
        end do
    end subroutine cut_out

    !> Replace the region's tour `old` by `new`, if that still makes one tour: other regions may have
    !> changed since this one was cut out.
    subroutine put_back(cities, tied, old, new, order, position, fits, status)
        integer, contiguous, intent(in) :: cities(:), tied(:, :), old(:), new(:)
        integer, contiguous, intent(inout) :: order(0:), position(:)
        logical, intent(out) :: fits
        integer, intent(out) :: status
        integer(int64), allocatable :: places(:)
        integer, allocatable :: along(:), link(:, :), rank(:), route(:)
        integer :: m, i, a, b, previous

        m = size(cities)
        fits = .false.
        allocate (places(m), along(m), link(2, m), rank(m), route(m), stat=status)
        if (status /= 0) return
        do i = 1, m
            places(i) = position(cities(i))
        end do
        call count_up(along)
        call sort_by_key(places, along)
        call link_up(m, along, link, rank)
        do i = 1, m  ! take the old edges out
            a = old(i)
            b = old(modulo(i, m) + 1)
            if (is_linked(tied(:, a), b)) cycle
            if (edge_position(size(order), position(cities(a)), position(cities(b))) < 0) return
            link(:, a) = [beyond(link(:, a), b), 0]
            link(:, b) = [beyond(link(:, b), a), 0]
        end do
        do i = 1, m
            a = new(i)
            b = new(modulo(i, m) + 1)
            if (is_linked(tied(:, a), b)) cycle
            link(:, a) = [beyond(link(:, a), 0), b]
            link(:, b) = [beyond(link(:, b), 0), a]
        end do
        route(1) = 1
        previous = link(1, 1)
        do i = 2, m
            route(i) = beyond(link(:, route(i - 1)), previous)
            previous = route(i - 1)
            if (route(i) == 1) return
        end do
        fits = .true.
        call reroute(cities, rank, route, order, position, status)
    end subroutine put_back

    !> Visit `cities` in the order `new`, keeping the paths between those that stay neighbours.
    !> This takes time in proportion to the whole tour.
    subroutine reroute(cities, rank, new, order, position, status)
        integer, contiguous, intent(in) :: cities(:), new(:)
        integer, contiguous, intent(in) :: rank(:)  !< of each along the present tour, from 0
        integer, contiguous, intent(inout) :: order(0:), position(:)
        integer, intent(out) :: status
        integer, allocatable :: before(:)
        integer :: n, m, i, a, b, way, at, filled, steps, run

        n = size(order)
        m = size(cities)
        allocate (before(0:n - 1), stat=status)
        if (status /= 0) return
        before(:) = order
        filled = 0
        do i = 1, m
            a = new(i)
            b = new(modulo(i, m) + 1)
            at = position(cities(a))
            way = merge(-1, 1, modulo(rank(a) - rank(b), m) == 1)
            steps = 1
            if (edge_position(m, rank(a), rank(b)) >= 0) steps = modulo(way*(position(cities(b)) - at), n)
            do while (steps > 0)
                run = min(steps, merge(n - at, at + 1, way == 1))
                order(filled:filled + run - 1) = before(at:at + way*(run - 1):way)
                filled = filled + run
                steps = steps - run
                at = modulo(at + way*run, n)
            end do
        end do
        do i = 0, n - 1
            position(order(i)) = i
        end do
    end subroutine reroute

end module pyipt_regions
