!> Local search on the coarse scales of a tour.
!>
!> Where cities form clusters, the lists hold few of the edges between them, and a path that cuts such a link seems
!> to gain much by closing a cluster on itself. So the order of the clusters would stay as the first tour left it.
!> Here the tour is cut at its long edges, and each stretch between them becomes one city of a small problem. That
!> has no clusters, and gets lists of its own. A directed stretch keeps its direction when the order is reversed.
module pyipt_contraction
    use pyipt_kinds, only: int64, real64
    use pyipt_alternation, only: alternate
    use pyipt_checks, only: checked, assert
    use pyipt_distances, only: problem_t, view_problem, form_of, metric_code, distance, tour_length, halted
    use pyipt_doors, only: move_doors
    use pyipt_links, only: link_up
    use pyipt_sorting, only: sort_by_key
    use pyipt_table_lists, only: list_from_table
    implicit none (type, external)
    private
    public :: descend_on_all_scales

    integer, parameter :: scale_ratio = 4  ! of the lengths that are cut, from one scale to the next; up to 12 is as good
    integer, parameter :: fewest_stretches = 4
    ! The pairs of stretches in a small problem, for each city of the large one.
    real(real64), parameter :: usual_per_city = 8      ! with 100, first tours on 2000 cities take twice as long
    real(real64), parameter :: entries_per_city = 100  ! at most; enough for thousands of cities in groups of five
    real(real64), parameter :: measured_per_city = 4   ! the same if each entry has to be worked out
    integer, parameter :: list_length = 10, coarse_reach = 50  ! the small problem has no potentials, so no fewer
    integer(int64), parameter :: penalty_factor = 256  ! as in pyipt/_kernels/costs.py

contains

    !> Shorten a local minimum, from the coarsest scale on. It is then a local minimum again.
    !>
    !> Costs may have any offset, so an edge's length counts from that of the short edges, and in units of the median.
    subroutine descend_on_all_scales(p, reach, order, status)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: reach  !< see `alternate`
        integer, intent(inout) :: order(0:p%n - 1)
        integer, intent(out) :: status
        integer(int64), allocatable :: lengths(:)
        integer, allocatable :: places(:), settled(:, :, :)
        integer(int64) :: short, unit, limit
        integer :: free, most, few, cuts, done
        logical :: gained, has_gained

        allocate (lengths(0:p%n - 1), places(0:p%n - 1), settled(2, p%n, 1), stat=status)
        if (status /= 0) return
        call link_up(p%n, order, settled, places)
        call rank_edges(p, order, lengths, places, free)
        most = min(free/3, int(sqrt(merge(entries_per_city, measured_per_city, p%has_rows)*free)))
        few = int(sqrt(usual_per_city*free))
        if (most < fewest_stretches) return
        short = lengths(free - 1 - free/10)
        unit = lengths(free/2) - short + 1
        limit = scale_ratio*unit
        do while (short + scale_ratio*limit < lengths(fewest_stretches - 1))
            limit = scale_ratio*limit
        end do
        done = 0
        has_gained = .false.
        do while (limit > unit .and. done < most .and. .not. halted(p))
            cuts = count(lengths(:most - 1) > short + limit)
            limit = limit/scale_ratio
            if (cuts > few) then  ! so large a table pays only where these edges stand out from the next as many
                if (lengths(cuts - 1) - short < scale_ratio*(lengths(2*cuts) - short)) cuts = few
            end if
            if (cuts < fewest_stretches .or. cuts <= done) cycle
            done = cuts
            call sort_places(places(:cuts - 1), status)
            if (status == 0) call reorder_stretches(p, places(:cuts - 1), order, gained, status)
            if (status /= 0) return
            has_gained = has_gained .or. gained
            if (gained) then
                call rank_edges(p, order, lengths, places, free)
                call sort_places(places(:cuts - 1), status)
            end if
            if (status == 0) call move_doors(p, places(:cuts - 1), order, gained, status)
            if (status /= 0) return
            has_gained = has_gained .or. gained
            if (gained .and. limit > unit) call rank_edges(p, order, lengths, places, free)
        end do
        if (has_gained) call alternate(p, reach, order, status, settled)
    end subroutine descend_on_all_scales

    !> The edges that are not fixed, the longest first. An edge has the place of the city before it.
    !>
    !> Potentials raise or lower all the costs within a cluster, until some are as dear as links. So an edge's length
    !> counts from that of the cheapest edges at its ends.
    pure subroutine rank_edges(p, order, lengths, places, free)
        type(problem_t), intent(in) :: p
        integer, intent(in) :: order(0:p%n - 1)
        integer(int64), intent(out) :: lengths(0:p%n - 1)
        integer, intent(out) :: places(0:p%n - 1), free
        integer(int64) :: cost
        integer :: i, a, b

        free = 0
        do i = 0, p%n - 1
            a = order(i)
            b = order(merge(0, i + 1, i + 1 == p%n))
            cost = distance(p, a, b)
            lengths(free) = -max(cost - (cheapest_at(p, a) + cheapest_at(p, b))/2, 0_int64)
            places(free) = i
            free = free + merge(1, 0, cost >= 0)
        end do
        call sort_by_key(lengths(:free - 1), places(:free - 1))
        lengths(:free - 1) = -lengths(:free - 1)
    end subroutine rank_edges

    !> The cost of the cheapest edge at a node's city that is not fixed; 0 if the lists have none.
    pure integer(int64) function cheapest_at(p, node) result(cost)
        type(problem_t), intent(in) :: p
        integer, value :: node
        integer :: half

        cost = huge(cost)
        do half = node - modulo(node - 1, p%nodes_per_city), node + modulo(node, p%nodes_per_city)
            cost = min(cost, max(0_int64, p%near_cost(min(p%k, 1 + count(p%fixed(1:2, half) /= 0)), half)))
        end do
    end function cheapest_at

    pure subroutine sort_places(places, status)
        integer, contiguous, intent(inout) :: places(:)
        integer, intent(out) :: status
        integer(int64), allocatable :: keys(:)

        allocate (keys(size(places)), stat=status)
        if (status /= 0) return
        keys(:) = places
        call sort_by_key(keys, places)
    end subroutine sort_places

    !> Cut the edges at `cuts`, and put the stretches between them into an order that is a local minimum.
    !>
    !> The nodes 2i - 1 and 2i of the small problem are the ends of stretch i.
    subroutine reorder_stretches(p, cuts, order, gained, status)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: cuts(:)     !< ascending places
        integer, intent(inout) :: order(0:p%n - 1)
        logical, intent(out) :: gained                 !< else `order` is as it was
        integer, intent(out) :: status
        integer, allocatable :: places(:), ends(:), tour(:), old(:)
        integer(int64) :: before
        integer :: m, i, at, from, to, filled, way

        m = size(cuts)
        gained = .false.
        allocate (places(2*m), ends(2*m), tour(2*m), old(0:2*p%n - 1), stat=status)
        if (status /= 0) return
        before = 0
        if (checked) before = tour_length(p, order)
        old(:p%n - 1) = order
        old(p%n:) = order
        way = merge(1, 0, p%directed .and. btest(order(cuts(1)), 0))  ! 1 if `order` runs against the travel
        places(1 + way::2) = cuts + 1
        places(2 - way:2*m - 2:2) = cuts(2:)
        places(2*m - way) = cuts(1) + p%n
        ends(:) = old(places)
        do i = 1, 2*m
            tour(i) = ieor(i - 1, way) + 1
        end do
        call descend_among(p, ends, tour, gained, status)
        if (.not. gained) return
        at = merge(1, 2, ieor(tour(1) - 1, 1) + 1 == tour(2))
        filled = 0
        do i = at, 2*m, 2
            from = places(tour(i))
            to = places(ieor(tour(i) - 1, 1) + 1)
            order(filled:filled + abs(to - from)) = old(from:to:sign(1, to - from))
            filled = filled + abs(to - from) + 1
        end do
        if (checked) call assert(filled == p%n .and. tour_length(p, order) < before, "the tour is shorter")
    end subroutine reorder_stretches

    !> Improve a tour of the `ends`, in which each pair stays together.
    subroutine descend_among(p, ends, tour, gained, status)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: ends(:)
        integer, contiguous, intent(inout) :: tour(:)
        logical, intent(out) :: gained
        integer, intent(out) :: status
        integer(int64), allocatable, target :: table(:, :), near_cost(:, :)
        integer, allocatable, target :: fixed(:, :), near(:, :)
        real(real64), allocatable :: potential(:)
        type(problem_t) :: coarse
        integer(int64) :: penalty, before
        integer :: n, rows, k, a, b

        n = size(ends)
        gained = .false.
        rows = n/p%nodes_per_city
        k = min(list_length, rows - 1)
        allocate (table(rows, rows), near(k, n), near_cost(k, n), fixed(2, n), potential(n), stat=status)
        if (status /= 0) return
        do a = 1, rows
            do b = 1, merge(rows, a, p%directed)
                if (p%directed .and. p%has_rows) then
                    table(b, a) = p%table((ends(2*b - 1) + 1)/2, ends(2*a)/2)
                else if (p%directed) then
                    table(b, a) = max(0_int64, distance(p, ends(2*a), ends(2*b - 1)))
                else
                    table(b, a) = distance(p, ends(a), ends(b))
                    table(a, b) = table(b, a)
                end if
            end do
        end do
        penalty = p%penalty
        if (penalty == 0) penalty = penalty_factor*(maxval(table) + 1)
        do a = 1, n
            fixed(:, a) = [ieor(a - 1, 1) + 1, 0]
            if (.not. p%directed) table(fixed(1, a), a) = -penalty
        end do
        potential(:) = 0
        coarse = view_problem(form_of(metric_code(merge("directed", "matrix  ", p%directed)), 0, penalty, 0_int64, 0), &
                              p%xyz, table, fixed, near, near_cost, p%halt)
        call list_from_table(coarse, potential, 0, near, near_cost, status)
        if (status /= 0 .or. halted(p)) return
        before = tour_length(coarse, tour)
        call alternate(coarse, coarse_reach, tour, status)
        gained = status == 0 .and. tour_length(coarse, tour) < before
    end subroutine descend_among

end module pyipt_contraction
