!> The cheapest way to join a subtour to the rest: cut a-b within it and c-d outside, and add a-c and b-d.
module pyipt_joins
    use pyipt_kinds, only: int8, int64, real64
    use pyipt_checks, only: checked, assert
    use pyipt_distances, only: problem_t, distance, distance_below, two_distances
    use pyipt_links, only: free_link
    use pyipt_segments, only: edge_position
    use pyipt_sorting, only: sort_by_key, ordered
    implicit none (type, external)
    private
    public :: survey_t, allocate_survey, listed_joins, cheapest_join, list_cheap_joins, cheapest_listed_join

    ! Most cities of a large subtour offer no join. They are sieved out without a branch, a batch at a time
    ! so that the bound can tighten, and on the first ranks of their lists, since it seldom admits more.
    integer, parameter :: batch = 32, first_ranks = 5

    ! Searching a large subtour city by city took a quarter of all time at 3000 cities, and more beyond. So a
    ! tour keeps a list of its cheapest joins. None of these numbers mattered within a factor of 2.
    integer, parameter :: cities_per_join = 8  ! of the tour, for each entry
    integer, parameter :: far_apart = 50       ! positions between a and c; nearer ones seldom part a large subtour
    integer, parameter :: surveyed_ranks = 2   ! and beyond those, the cities nearer than a's neighbour on the tour
    integer, parameter :: enough_joins = 20    ! to try for one subtour, since the list may be stale

    integer(int64), parameter :: beyond_all = 2_int64**62  ! a cost to which others can still be added

    !> Work space: the cheapest join at each edge of a tour, by the edge's position.
    type :: survey_t
        integer(int64), allocatable :: cost(:)
        integer, allocatable :: pair(:, :), ranking(:)
    end type survey_t

contains

    pure subroutine allocate_survey(n, survey, status)
        integer, intent(in) :: n
        type(survey_t), intent(out) :: survey
        integer, intent(out) :: status
        allocate (survey%cost(0:n - 1), survey%pair(2, 0:n - 1), survey%ranking(0:n - 1), stat=status)
    end subroutine allocate_survey

    !> The length of a tour's list of joins. Small tours go without.
    pure integer function listed_joins(n)
        integer, intent(in) :: n
        listed_joins = merge(n/cities_per_join, 0, n > 8*far_apart)
    end function listed_joins

    !> Lower `cost` to that of the cheapest join in which c is on the list of a.
    !>
    !> A join is two swaps, a-b for a-c and c-d for b-d. Unless the search is `thorough`, only those are tried whose
    !> first swap costs less than half the best join so far. The others can be found from b, unless c-d is much
    !> longer than a-b. That is so where a cluster is to be put into the link between two others.
    pure subroutine cheapest_join(p, k, near, near_cost, link, cities, thorough, outside, cost, ends)
        type(problem_t), intent(in) :: p
        integer, value :: k
        integer, contiguous, intent(in) :: near(:, :)
        integer(int64), contiguous, intent(in) :: near_cost(:, :)
        integer, intent(in) :: link(2, p%n)
        integer, contiguous, intent(in) :: cities(:)  !< of the subtour
        logical, value :: thorough
        integer, intent(inout) :: outside(p%n)        !< work space: all 1, before and after
        integer(int64), intent(inout) :: cost
        integer, intent(inout) :: ends(4)             !< a, b, c, d of that join
        integer(int64) :: own(2, batch + 1), bound, slack
        integer :: hopeful(batch + 1), first, count, m, a, b(2), rank
        integer :: leaving  ! a bit for each rank whose city lies outside the subtour

        if (checked) call assert(k < bit_size(leaving), "each rank has a bit of its own")
        slack = merge(beyond_all, 0_int64, thorough)
        do m = 1, size(cities)
            outside(cities(m)) = 0
        end do
        if (p%directed .and. p%has_rows) then
            associate (table => p%table, fixed => p%fixed)  ! see `plane_distance`
                call cheapest_swap(p%n, k, table, fixed, near, near_cost, link, cities, slack, outside, cost, ends)
            end associate
        end if
        do first = 1, merge(0, size(cities), p%directed .and. p%has_rows), batch
            count = 0
            do m = first, min(first + batch - 1, size(cities))
                a = cities(m)
                b = merge(free_link(link(:, a), a), link(:, a), p%directed)
                own(:, count + 1) = two_distances(p, a, b)
                bound = max(own(1, count + 1), own(2, count + 1)) + shifta(cost, 1) + slack
                leaving = is_below(near_cost(min(first_ranks + 1, k), a), bound)
                do rank = 1, first_ranks
                    leaving = ior(leaving, iand(outside(near(min(rank, k), a)), &
                                                is_below(near_cost(min(rank, k), a), bound)))
                end do
                hopeful(count + 1) = a
                count = count + leaving
            end do
            do m = 1, count
                a = hopeful(m)
                b = merge(free_link(link(:, a), a), link(:, a), p%directed)
                bound = max(own(1, m), own(2, m)) + shifta(cost, 1) + slack
                leaving = 0
                do rank = k, 1, -1
                    leaving = 2*leaving + iand(outside(near(rank, a)), is_below(near_cost(rank, a), bound))
                end do
                do while (leaving /= 0)
                    rank = trailz(leaving) + 1
                    leaving = iand(leaving, leaving - 1)
                    call try_joins(p, link, a, b, own(:, m), near(rank, a), near_cost(rank, a), p%directed, cost, ends)
                end do
            end do
        end do
        do m = 1, size(cities)
            outside(cities(m)) = 1
        end do
    end subroutine cheapest_join

    !> The search of `cheapest_join` in a directed problem, where a join swaps the successors of two cities.
    !> It takes a third of the time on clusters, so it reads the table itself.
    pure subroutine cheapest_swap(n, k, table, fixed, near, near_cost, link, cities, slack, outside, cost, ends)
        integer, value :: n, k
        integer(int64), intent(in) :: table(0:n/2*int(n/2, int64) - 1), near_cost(k, n)
        integer, intent(in) :: fixed(2, n), near(k, n), link(2, n), outside(n)
        integer, contiguous, intent(in) :: cities(:)
        integer(int64), value :: slack  !< of the bound on the first swap
        integer(int64), intent(inout) :: cost
        integer, intent(inout) :: ends(4)
        integer(int64) :: own, bound, trial, ours, theirs  ! the last two: strides, for a's side of an arc and the other
        integer :: m, a, b, c, d, rank, leaving

        do m = 1, size(cities)
            a = cities(m)
            b = free_link(link(:, a), a)
            ours = merge(1, n/2, btest(a, 0))
            theirs = 1 + n/2 - ours
            own = table(ours*shiftr(a - 1, 1) + theirs*shiftr(b - 1, 1))
            bound = own + shifta(cost, 1) + slack
            if (near_cost(2, a) >= bound .or. fixed(2, a) /= 0) cycle
            leaving = 0
            do rank = k, 2, -1  ! the first is the other half of a's city
                leaving = 2*leaving + iand(outside(near(rank, a)), is_below(near_cost(rank, a), bound))
            end do
            do while (leaving /= 0)
                rank = trailz(leaving) + 2
                leaving = iand(leaving, leaving - 1)
                c = near(rank, a)
                d = free_link(link(:, c), c)
                trial = near_cost(rank, a) - own + table(ours*shiftr(d - 1, 1) + theirs*shiftr(b - 1, 1)) &
                        - table(ours*shiftr(d - 1, 1) + theirs*shiftr(c - 1, 1))
                if (trial >= cost .or. fixed(2, c) /= 0 .or. .not. btest(a + c, 0)) cycle
                cost = trial
                ends = [a, b, c, d]
            end do
        end do
    end subroutine cheapest_swap

    !> List the cities a and c of a tour's cheapest joins between strands that lie far apart along it.
    pure subroutine list_cheap_joins(p, link, position, survey, pairs)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: link(2, p%n), position(p%n)
        type(survey_t), intent(inout) :: survey
        integer, contiguous, intent(out) :: pairs(:, :)  !< the cheapest first, then zeros
        integer(int64) :: own(2), cost
        integer :: a, b(2), c, rank, apart, ends(4), edge, count
        logical :: directed

        directed = p%directed
        if (size(pairs) == 0) return
        survey%cost(:) = huge(cost)
        do a = 1, p%n
            b = merge(free_link(link(:, a), a), link(:, a), directed)
            own = two_distances(p, a, b)
            do rank = 1, p%k
                if (rank > surveyed_ranks .and. p%near_cost(rank, a) >= max(own(1), own(2))) exit
                c = p%near(rank, a)
                apart = abs(position(a) - position(c))
                if (min(apart, p%n - apart) < far_apart) cycle
                cost = huge(cost)
                call try_joins(p, link, a, b, own, c, p%near_cost(rank, a), directed, cost, ends)
                ! A join is found from up to four cities. Keeping it at its first edge lists it once.
                edge = min(edge_position(p%n, position(a), position(ends(2))), &
                           edge_position(p%n, position(c), position(ends(4))))
                if (cost >= survey%cost(edge)) cycle
                survey%cost(edge) = cost
                survey%pair(:, edge) = [a, c]
            end do
        end do
        count = 0
        do edge = 0, p%n - 1
            cost = survey%cost(edge)
            survey%cost(count) = shifta(ordered(real(cost, real64)), 44)  ! a few digits will do, and sort faster
            survey%ranking(count) = edge
            count = count + merge(1, 0, cost < huge(cost))
        end do
        call sort_by_key(survey%cost(:count - 1), survey%ranking(:count - 1))
        pairs = 0
        do a = 1, min(count, size(pairs, 2))
            pairs(:, a) = survey%pair(:, survey%ranking(a - 1))
        end do
    end subroutine list_cheap_joins

    !> As `cheapest_join`, among the first few `pairs` that have one city in the subtour; false if too few have.
    logical function cheapest_listed_join(p, link, position, inside, pairs, cost, ends) result(enough)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: link(2, p%n), position(p%n)
        integer(int8), intent(in) :: inside(0:p%n - 1)  !< by position: 1 in the subtour, else 0
        integer, contiguous, intent(in) :: pairs(:, :)
        integer(int64), intent(inout) :: cost
        integer, intent(inout) :: ends(4)
        integer(int64) :: own(2)
        integer :: i, a, b(2), c, hits
        logical :: directed

        directed = p%directed
        hits = 0
        enough = .false.
        do i = 1, size(pairs, 2)
            if (pairs(1, i) == 0) return
            if (inside(position(pairs(1, i))) == inside(position(pairs(2, i)))) cycle
            a = pairs(2 - inside(position(pairs(1, i))), i)
            c = pairs(1, i) + pairs(2, i) - a
            b = merge(free_link(link(:, a), a), link(:, a), directed)
            own = two_distances(p, a, b)
            call try_joins(p, link, a, b, own, c, distance(p, a, c), directed, cost, ends)
            hits = hits + 1
            enough = hits >= enough_joins
            if (enough) return
        end do
    end function cheapest_listed_join

    !> 1 if x < y, else 0: the sign of their difference.
    pure integer function is_below(x, y)
        integer(int64), value :: x, y
        is_below = int(shiftr(x - y, 63))
    end function is_below

    !> The joins that add a-c: four, or one if the problem is directed.
    pure subroutine try_joins(p, link, a, b, own, c, added, directed, cost, ends)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: link(2, p%n), b(2)
        integer, value :: a, c
        integer(int64), intent(in) :: own(2)  !< the lengths of the edges a-b
        integer(int64), value :: added        !< that of a-c
        logical, value :: directed
        integer(int64), intent(inout) :: cost
        integer, intent(inout) :: ends(4)
        integer(int64) :: theirs(2), trials(2, 2)
        integer :: d, i, j

        if (directed) then
            d = free_link(link(:, c), c)
            trials(1, 1) = added - distance(p, c, d) - own(1) + distance(p, b(1), d)
            if (trials(1, 1) < cost) ends = [a, b(1), c, d]
            cost = min(cost, trials(1, 1))
            return
        end if
        theirs = two_distances(p, c, link(:, c))
        ! If a-c is dear beside both edges that are cut, the join can be found from b. That saves four distances.
        if (.not. p%has_coordinates .and. added - max(maxval(theirs), maxval(own)) >= shifta(cost, 1)) return
        if (p%has_floors) then
            do concurrent (i = 1:2, j = 1:2)
                trials(i, j) = distance_below(p, b(i), link(j, c), min(cost, beyond_all) - added + theirs(j) + own(i))
            end do
        else
            trials(:, 1) = two_distances(p, link(1, c), b)
            trials(:, 2) = two_distances(p, link(2, c), b)
        end if
        do j = 1, 2
            trials(:, j) = trials(:, j) + added - theirs(j) - own
        end do
        if (min(trials(1, 1), trials(2, 1), trials(1, 2), trials(2, 2)) >= cost) return
        do j = 1, 2
            do i = 1, 2
                if (trials(i, j) >= cost) cycle
                cost = trials(i, j)
                ends = [a, b(i), c, link(j, c)]
            end do
        end do
    end subroutine try_joins

end module pyipt_joins
