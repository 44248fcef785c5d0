!> A view of the caller's arrays as a symmetric problem with integer distances.
!>
!> Other problems arrive in that form. A fixed edge costs `-penalty`, so no move cuts it. An open path
!> has a hub, a last city at distance 0 from all. A directed problem splits city i into the entrance
!> 2i - 1 and the exit 2i, joined by a fixed edge; two entrances or two exits are `penalty` apart.
!>
!> What the arrays hold depends on the kind of cost:
!>
!>   kind     xyz                     table                                    store
!>   table    -                       the costs                                -
!>   points   coordinates             the costs, where they are cached         -
!>   vectors  each city's frame       its vector, 0 for a hub; its surcharge   the vectors
!>   graph    -                       each node's first arc, and an end        each arc's head and cost
!>
!> A surcharge is added to all edges of its city. Once vectors have their final lists, the table has a third number
!> for each: its floor, below which no edge is known that its list lacks. A graph's arcs are in order of their heads.
module pyipt_distances
    use, intrinsic :: iso_c_binding, only: c_f_pointer, c_loc
    use pyipt_kinds, only: int8, int64, real64
    use pyipt_stop_flag, only: is_set
    use pyipt_vectors, only: vectors_t, view_vectors, vector_distance
    implicit none (type, external)
    private
    public :: problem_t, view_problem, distance, two_distances, gap_norm, norm_cost, tour_length, tabulate, halted
    public :: metric_matrix, metric_euclidean, metric_ceiling, metric_att, metric_manhattan, metric_chebyshev
    public :: metric_code, form_of, form_size, list_tail, first_arc, arc_between, distance_below

    integer, parameter :: metric_matrix = 0, metric_directed = 1, metric_euclidean = 2, metric_ceiling = 3
    integer, parameter :: metric_att = 4, metric_manhattan = 5, metric_chebyshev = 6
    integer, parameter :: metric_geo = 7, metric_sphere = 8  ! both on unit vectors
    integer, parameter :: metric_vectors = 9, metric_graph = 10, metric_digraph = 11
    !> Python asks for a metric by its name here.
    character(*), parameter :: metric_names(metric_matrix:metric_digraph) = &
        [character(9) :: "matrix", "directed", "euclidean", "ceiling", "att", "manhattan", "chebyshev", "geo", &
         "sphere", "vectors", "graph", "digraph"]
    integer, parameter :: form_size = 9
    integer, parameter :: list_tail = 8  !< before its last so many places, a list skips no city

    !> Other modules ask what the kind of cost can do, and leave `metric` to this one.
    type :: problem_t
        integer :: n = 0, metric = 0
        logical :: has_rows = .false.         !< the costs are a table's, whose rows can be scanned
        logical :: has_coordinates = .false.  !< the cities are points in space, so boxes can hold them
        logical :: has_arcs = .false.         !< the edges are few, and can be walked; all others are `absent`
        logical :: has_floors = .false.       !< distances are dear, and the lists show which ones are low
        logical :: on_sphere = .false.        !< the points in space are unit vectors
        logical :: directed = .false.
        integer :: nodes_per_city = 1      !< 2 if directed
        integer :: k = 0                   !< the length of the neighbour lists
        integer :: hub = 0                 !< the hub's number, or 0
        integer(int64) :: penalty = 0      !< 0 if there are no fixed edges
        integer(int64) :: absent = huge(0_int64)  !< the cost of an edge that a graph lacks
        real(real64) :: scale = 0          !< units of cost in a unit of distance between vectors
        real(real64) :: radius = 0         !< of the sphere
        logical :: tabulated = .false.
        integer :: plain = 0               !< distances from the cities up to this one are plane, but to the hub
        integer :: quick = 0               !< among the cities up to this one they need no further test
        logical :: all_quick = .false.     !< and that is the last one; the commonest case, so it is asked first
        real(real64) :: rounding = 0       !< added to those distances before they are truncated
        logical :: geometric = .false.     !< boxes bound distances, and the triangle inequality holds
        real(real64), pointer, contiguous :: xyz(:, :) => null()          !< (3, n)
        integer(int64), pointer, contiguous :: table(:, :) => null()      !< (to, from)
        integer, pointer, contiguous :: fixed(:, :) => null()             !< (2, n): partners, then zeros
        integer, pointer, contiguous :: near(:, :) => null()              !< (k, n): nearest first
        integer(int64), pointer, contiguous :: near_cost(:, :) => null()  !< their distances
        integer(int64), pointer, contiguous :: arcs(:, :) => null()       !< (2, arcs): head and cost
        type(vectors_t) :: vectors
        integer, pointer :: halt => null()                                !< another thread may set it
        !> Called through a pointer, so that `distance` stays small enough to be inlined.
        procedure(general_distance), pointer, nopass :: formula => null()
    end type problem_t

contains

    !> The code of the metric with this name, or -1.
    pure integer function metric_code(name) result(metric)
        character(*), intent(in) :: name

        do metric = metric_digraph, metric_matrix, -1
            if (metric_names(metric) == name) return
        end do
    end function metric_code

    !> The scalars of a problem as one array, for `view_problem`. `problem_t` says what they mean.
    pure function form_of(metric, hub, penalty, radius, plain, absent, measure, width, exponent) result(form)
        integer, intent(in) :: metric, hub, plain
        integer(int64), intent(in) :: penalty, radius
        integer(int64), intent(in), optional :: absent              !< these four come together,
        integer, intent(in), optional :: measure, width, exponent  !< and serve graphs and vectors
        integer(int64) :: form(form_size)

        form = [integer(int64) :: metric, hub, penalty, radius, plain, 0, 0, 0, 0]
        if (present(absent)) form(6:) = [integer(int64) :: absent, measure, width, exponent]
    end function form_of

    !> An n-by-n `table` holds the final distances; a directed problem may give its n/2-by-n/2 costs.
    function view_problem(form, xyz, table, fixed, near, near_cost, halt, store) result(p)
        integer(int64), intent(in) :: form(form_size)
        real(real64), target, contiguous, intent(in) :: xyz(:, :)
        integer(int64), target, contiguous, intent(in) :: table(:, :), near_cost(:, :)
        integer, target, contiguous, intent(in) :: fixed(:, :), near(:, :)
        integer, target, intent(in) :: halt
        integer(int8), target, contiguous, intent(in), optional :: store(:, :)
        type(problem_t) :: p
        integer :: extents(2)

        p%n = size(fixed, 2)
        p%metric = int(form(1))
        p%hub = int(form(2))
        p%penalty = form(3)
        p%radius = real(form(4), real64)
        p%directed = p%metric == metric_directed .or. p%metric == metric_digraph
        p%nodes_per_city = merge(2, 1, p%directed)
        p%has_rows = p%metric == metric_matrix .or. p%metric == metric_directed
        p%has_arcs = p%metric == metric_graph .or. p%metric == metric_digraph
        p%on_sphere = p%metric == metric_geo .or. p%metric == metric_sphere
        p%has_coordinates = p%on_sphere .or. any(p%metric == [metric_euclidean, metric_ceiling, metric_att, &
                                                              metric_manhattan, metric_chebyshev])
        p%geometric = p%has_coordinates .and. p%hub == 0
        if (p%metric == metric_euclidean .or. p%metric == metric_ceiling) p%plain = int(form(5))
        ! Below 2**24, the root of a whole number is whole or exceeds one by more than 2**-26.
        p%rounding = merge(1 - 2.0_real64**(-26), 0.5_real64, p%metric == metric_ceiling)
        p%tabulated = size(table, 1) == p%n .and. p%metric < metric_vectors
        if (.not. p%tabulated) p%quick = min(p%plain, merge(p%n, p%hub - 1, p%hub == 0))
        p%all_quick = p%quick == p%n
        p%xyz => xyz
        p%table => table
        p%fixed => fixed
        p%near => near
        p%near_cost => near_cost
        p%halt => halt
        p%formula => general_distance
        if (p%directed) p%formula => directed_distance
        if (p%has_arcs) then
            p%formula => graph_distance
            p%absent = form(6)
            extents = [2, size(store, 2)]
            call c_f_pointer(c_loc(store), p%arcs, extents)
        else if (p%metric == metric_vectors) then
            p%formula => distance_of_vectors
            p%has_floors = size(table, 1) > 2 .and. size(near, 2) == p%n
            p%vectors = view_vectors(int(form(7)), int(form(8)), store)
            p%scale = scale(1.0_real64, int(form(9)))
        end if
        p%k = size(near, 1)
    end function view_problem

    !> Whether the caller has asked the kernel to return early.
    logical function halted(p)
        type(problem_t), intent(in) :: p
        halted = is_set(p%halt)
    end function halted

    pure integer(int64) function distance(p, a, b)
        type(problem_t), intent(in) :: p
        integer, value :: a, b

        if (p%all_quick) then
            associate (xyz => p%xyz)
                distance = plane_distance(p%n, xyz, p%rounding, a, b)
            end associate
        else if (p%tabulated) then
            associate (table => p%table)
                distance = table_entry(p%n, table, a, b)
            end associate
        else if (p%metric == metric_directed) then
            distance = directed_distance(p, a, b)
        else if (min(a, b) <= p%plain .and. max(a, b) /= p%hub) then
            associate (xyz => p%xyz)
                distance = plane_distance(p%n, xyz, p%rounding, a, b)
            end associate
        else
            distance = p%formula(p, a, b)
        end if
    end function distance

    !> From `a` to both cities of `pair`. One test of the metric then serves both.
    pure function two_distances(p, a, pair) result(costs)
        type(problem_t), intent(in) :: p
        integer, value :: a
        integer, intent(in) :: pair(2)
        integer(int64) :: costs(2)

        if (max(a, pair(1), pair(2)) <= p%quick) then
            associate (xyz => p%xyz)
                costs = [plane_distance(p%n, xyz, p%rounding, a, pair(1)), &
                         plane_distance(p%n, xyz, p%rounding, a, pair(2))]
            end associate
        else
            costs = [distance(p, a, pair(1)), distance(p, a, pair(2))]
        end if
    end function two_distances

    !> This and `table_entry` take plain arrays. Through a pointer, each index costs two more multiplications;
    !> and gfortran tests whether a pointer needs copying, unless it is passed by an associate name.
    pure integer(int64) function plane_distance(n, xyz, rounding, a, b) result(cost)
        integer, value :: n, a, b
        real(real64), intent(in) :: xyz(3, n)
        real(real64), value :: rounding
        cost = int(sqrt((xyz(1, a) - xyz(1, b))**2 + (xyz(2, a) - xyz(2, b))**2) + rounding, int64)
    end function plane_distance

    pure integer(int64) function table_entry(n, table, from, to) result(cost)
        integer, value :: n, from, to
        integer(int64), intent(in) :: table(n, n)
        cost = table(to, from)
    end function table_entry

    pure integer(int64) function general_distance(p, a, b) result(cost)
        type(problem_t), intent(in) :: p
        integer, value :: a, b

        if (p%penalty > 0) then
            cost = -p%penalty
            if (p%fixed(1, a) == b .or. p%fixed(2, a) == b) return
        end if
        if (a == p%hub .or. b == p%hub) then
            cost = 0
        else
            cost = norm_cost(p, gap_norm(p, p%xyz(1, a) - p%xyz(1, b), p%xyz(2, a) - p%xyz(2, b), &
                                         p%xyz(3, a) - p%xyz(3, b)))
        end if
    end function general_distance

    pure integer(int64) function directed_distance(p, a, b) result(cost)
        type(problem_t), intent(in) :: p
        integer, value :: a, b
        integer :: entrance

        entrance = merge(a, b, btest(a, 0))
        cost = p%table(shiftr(entrance + 1, 1), shiftr(a + b - entrance + 1, 1))
        if (.not. btest(a + b, 0)) cost = p%penalty
        cost = merge(-p%penalty, cost, min(ieor(p%fixed(1, a), b), ieor(p%fixed(2, a), b)) == 0)
    end function directed_distance

    pure integer(int64) function distance_of_vectors(p, a, b) result(cost)
        type(problem_t), intent(in) :: p
        integer, value :: a, b
        integer :: rank

        if (p%has_floors) then
            rank = rank_of(p, a, b)
            if (rank > 0) cost = p%near_cost(rank, a)
            if (rank > 0) return
        end if
        if (p%penalty > 0) then
            cost = -p%penalty
            if (p%fixed(1, a) == b .or. p%fixed(2, a) == b) return
        end if
        cost = p%table(2, a) + p%table(2, b)
        if (min(p%table(1, a), p%table(1, b)) == 0) return
        associate (frames => p%xyz)
            cost = cost + int(p%scale*vector_distance(p%vectors, int(p%table(1, a)), int(p%table(1, b)), &
                                                      frames(:, a), frames(:, b)) + 0.5_real64, int64)
        end associate
    end function distance_of_vectors

    !> The distance; or `limit`, where the floors say that it is no less. That is nearly always true.
    pure integer(int64) function distance_below(p, a, b, limit) result(cost)
        type(problem_t), intent(in) :: p
        integer, value :: a, b
        integer(int64), value :: limit

        if (p%has_floors) then
            cost = limit
            if (limit <= p%table(3, a)) then
                if (rank_of(p, a, b) == 0) return
            else if (limit <= p%table(3, b)) then
                if (rank_of(p, b, a) == 0) return
            end if
        end if
        cost = distance(p, a, b)
    end function distance_below

    !> That of b on the list of a, or 0.
    pure integer function rank_of(p, a, b) result(rank)
        type(problem_t), intent(in) :: p
        integer, value :: a, b

        associate (near => p%near)  ! see `plane_distance`
            rank = place_in(p%k, p%n, near, a, b)
        end associate
    end function rank_of

    pure integer function place_in(k, n, near, a, b) result(place)
        integer, value :: k, n, a, b
        integer, intent(in) :: near(k, n)
        integer :: rank

        place = 0
        do rank = 1, k
            place = ior(place, merge(rank, 0, near(rank, a) == b))
        end do
    end function place_in

    !> The fixed edges are among a graph's arcs, with their negative costs.
    pure integer(int64) function graph_distance(p, a, b) result(cost)
        type(problem_t), intent(in) :: p
        integer, value :: a, b
        integer :: arc

        arc = arc_between(p, a, b)
        if (arc > 0) then
            cost = p%arcs(2, arc)
        else
            cost = merge(p%penalty, p%absent, p%directed .and. .not. btest(a + b, 0))
        end if
    end function graph_distance

    !> The arcs of a node run from here to just before those of the next.
    pure integer function first_arc(p, node)
        type(problem_t), intent(in) :: p
        integer, value :: node
        first_arc = int(p%table(1, node))
    end function first_arc

    !> The arc from a to b, or 0.
    pure integer function arc_between(p, a, b) result(arc)
        type(problem_t), intent(in) :: p
        integer, value :: a, b

        associate (firsts => p%table, arcs => p%arcs)  ! see `plane_distance`
            arc = bisected(p%n, firsts, size(arcs, 2), arcs, a, b)
        end associate
    end function arc_between

    pure integer function bisected(n, firsts, count, arcs, a, b) result(found)
        integer, value :: n, count, a, b
        integer(int64), intent(in) :: firsts(n + 1), arcs(2, count)
        integer(int64) :: arc, left

        found = 0
        arc = firsts(a)
        left = firsts(a + 1) - arc
        if (left == 0) return
        do while (left > 1)
            arc = arc + iand(shiftr(left, 1), shifta(arcs(1, arc + shiftr(left, 1)) - b - 1, 63))  ! without a branch
            left = left - shiftr(left, 1)
        end do
        found = merge(int(arc), 0, arcs(1, arc) == b)
    end function bisected

    !> A cheap measure of a displacement that grows with its distance.
    pure real(real64) function gap_norm(p, x, y, z) result(norm)
        type(problem_t), intent(in) :: p
        real(real64), value :: x, y, z

        if (p%metric == metric_manhattan) then
            norm = abs(x) + abs(y) + abs(z)
        else if (p%metric == metric_chebyshev) then
            norm = max(abs(x), abs(y), abs(z))
        else
            norm = x*x + y*y + z*z
        end if
    end function gap_norm

    !> The distance that belongs to a `gap_norm`.
    pure integer(int64) function norm_cost(p, norm) result(cost)
        type(problem_t), intent(in) :: p
        real(real64), value :: norm

        select case (p%metric)
        case (metric_euclidean)
            cost = int(sqrt(norm) + 0.5_real64, int64)
        case (metric_ceiling)
            cost = ceiling(sqrt(norm), int64)
        case (metric_att)
            cost = ceiling(sqrt(norm/10), int64)
        case (metric_geo)
            cost = int(6378.388_real64*2*asin(min(sqrt(norm)/2, 1.0_real64)) + 1, int64)
        case (metric_sphere)
            cost = int(p%radius*2*asin(min(sqrt(norm)/2, 1.0_real64)) + 0.5_real64, int64)
        case default
            cost = int(norm + 0.5_real64, int64)
        end select
    end function norm_cost

    pure integer(int64) function tour_length(p, cities) result(length)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: cities(:)
        integer :: i

        length = distance(p, cities(p%n), cities(1))
        do i = 2, p%n
            length = length + distance(p, cities(i - 1), cities(i))
        end do
    end function tour_length

    pure subroutine tabulate(p, table)
        type(problem_t), intent(in) :: p
        integer(int64), contiguous, intent(out) :: table(:, :)
        integer :: a, b

        do a = 1, p%n
            do b = 1, merge(p%n, a, p%has_coordinates)  ! only between points is it quicker to work it out again
                table(b, a) = distance(p, a, b)
                if (.not. p%has_coordinates) table(a, b) = table(b, a)
            end do
        end do
    end subroutine tabulate

end module pyipt_distances
