!> The linear programme of a tour on some edges: two of them meet at each node, and some cuts hold.
!>
!> Its costs are what is left after rough potentials, in units of their spread. A little noise breaks their ties, on
!> which the simplex method would stall.
!>
!> Between calls it lies in the caller's arrays. A variable's `standing` there is its steepest-edge weight if it is
!> basic, 0 at its lower bound, and -1 at its upper one.
module pyipt_relaxation
    use pyipt_kinds, only: int64, real64
    use pyipt_cut_rows, only: write_rows
    use pyipt_distances, only: problem_t, distance
    use pyipt_memory, only: enlarge
    use pyipt_simplex, only: programme_t, allocate_programme, take_rows, unbounded
    use pyipt_sorting, only: sort_by_key
    implicit none (type, external)
    private
    public :: relaxation_t, find_units, load, save_standings, limit_below, add_rows, drop_idle_cuts
    public :: is_whole, whole

    real(real64), parameter :: whole = 1.0e-6_real64  !< a weight so near to 0 or 1 counts as that

    type :: relaxation_t
        integer :: n = 0, edges = 0
        integer, pointer, contiguous :: ends(:, :) => null()
        integer, pointer, contiguous :: words(:) => null()  !< the cuts, in the order of their rows; see cuts.f90
        integer :: used = 0                                 !< of the words
        integer, pointer, contiguous :: idle(:) => null()  !< the solutions in a row in which each cut has been slack
        real(real64), pointer, contiguous :: edge_standing(:) => null()
        real(real64), pointer, contiguous :: row_standing(:) => null()  !< of the nodes, and then of the cuts
        integer(int64), allocatable :: potential(:)
        real(real64) :: unit = 1
        real(real64) :: grain = 0      !< in that unit: tours that differ by less count as equal
        type(programme_t) :: lp
    end type relaxation_t

    integer, parameter :: sweeps = 4       ! for the potentials; they only save the simplex method its first steps
    integer, parameter :: spread_rank = 6
    integer, parameter :: most_idle = 3    ! from 2 to 15 it hardly matters; a pool of older cuts gained nothing
    ! Noise and rounding, both as shares of the grain, and the finest grain that the simplex method's tolerances allow.
    real(real64), parameter :: noise = 0.05_real64, margin = 0.1_real64, finest = 1.0e-6_real64

contains

    !> Potentials under which about two edges at each node are negative, and the spread of a typical node's costs.
    subroutine find_units(p, grain, r, status)
        type(problem_t), intent(in) :: p
        integer(int64), intent(in) :: grain
        type(relaxation_t), intent(inout) :: r
        integer, intent(out) :: status
        integer(int64), allocatable :: spreads(:)
        integer, allocatable :: nodes(:)
        integer(int64) :: least(spread_rank), cost, held
        integer :: sweep, a, rank, i, found, fixed

        r%n = p%n
        allocate (r%potential(p%n), spreads(p%n), source=0_int64, stat=status)
        if (status == 0) allocate (nodes(p%n), source=0, stat=status)
        if (status /= 0) return
        do sweep = 1, sweeps
            do a = 1, p%n
                least = huge(cost)
                found = 0
                do rank = 1, p%k
                    if (p%near_cost(rank, a) < 0 .or. p%near_cost(rank, a) >= p%absent) cycle
                    cost = p%near_cost(rank, a) - r%potential(p%near(rank, a))
                    found = min(found + 1, spread_rank)
                    do i = 1, spread_rank
                        held = max(least(i), cost)
                        least(i) = min(least(i), cost)
                        cost = held
                    end do
                end do
                if (found == 0) cycle
                fixed = merge(1, 0, p%fixed(1, a) /= 0)
                r%potential(a) = (least(min(2 - fixed, found)) + least(min(3 - fixed, found)))/merge(4, 2, sweep == 1)
                spreads(a) = spread_of(least(:found))
            end do
        end do
        call sort_by_key(spreads, nodes)
        r%unit = real(max(spreads(p%n - p%n/4), grain), real64)
        r%grain = max(grain/r%unit, finest*sqrt(real(p%n, real64)))
    end subroutine find_units

    !> The range of some ascending costs. Its widest step may be the way out of a small cluster, which every tour has
    !> to pay, and beside which any gap would look small. So that counts for no more than the other steps together.
    pure integer(int64) function spread_of(costs) result(spread)
        integer(int64), intent(in) :: costs(:)
        integer(int64) :: widest
        integer :: i

        widest = 0
        do i = 2, size(costs)
            widest = max(widest, costs(i) - costs(i - 1))
        end do
        spread = costs(size(costs)) - costs(1)
        if (spread > widest) spread = min(spread, 2*(spread - widest))
    end function spread_of

    !> The most that the programme's value can be if there is a tour on its edges that is shorter than this one.
    pure real(real64) function limit_below(p, r, order) result(limit)
        type(problem_t), intent(in) :: p
        type(relaxation_t), intent(in) :: r
        integer, intent(in) :: order(p%n)
        integer :: i

        limit = cost_of(p, r, order(p%n), order(1)) - (1 - margin)*r%grain
        do i = 2, p%n
            limit = limit + cost_of(p, r, order(i - 1), order(i))
        end do
    end function limit_below

    !> A fixed edge is in every tour, and counts for nothing.
    pure real(real64) function cost_of(p, r, a, b) result(cost)
        type(problem_t), intent(in) :: p
        type(relaxation_t), intent(in) :: r
        integer, value :: a, b
        integer(int64) :: length

        length = distance(p, a, b)
        cost = merge(0.0_real64, real(length - r%potential(a) - r%potential(b), real64)/r%unit, length < 0)
    end function cost_of

    !> Build the programme from the caller's arrays.
    subroutine load(p, r, status)
        type(problem_t), intent(in) :: p
        type(relaxation_t), intent(inout) :: r
        integer, intent(out) :: status
        integer(int64), parameter :: odd = 1327217885  ! 2**31 over the golden ratio, which scatters best
        integer(int64) :: work, mixed
        integer :: e, a, b, side, used

        work = r%lp%work
        call allocate_programme(r%edges, size(r%row_standing), r%lp, status)
        if (status == 0) call enlarge(r%lp%rows%place, 2*r%edges, status)
        if (status == 0) call enlarge(r%lp%rows%value, 2*r%edges, status)
        if (status /= 0) return
        associate (lp => r%lp, start => r%lp%rows%start)
            lp%work = work + 20*r%edges
            start(:r%n + 1) = 0
            do e = 1, r%edges
                a = minval(r%ends(1:2, e))
                b = maxval(r%ends(1:2, e))
                mixed = ibits(a*odd + b, 0, 31)*odd
                mixed = ibits(ibits(ieor(mixed, shiftr(mixed, 31)), 0, 31)*odd, 20, 16)
                lp%cost(e) = cost_of(p, r, a, b) + noise*r%grain/sqrt(real(r%n, real64))*(mixed/2.0_real64**15 - 1)
                lp%lower(e) = merge(1, 0, any(p%fixed(1:2, a) == b))
                lp%upper(e) = 1
                call take_standing(lp, e, r%edge_standing(e))
                start(a) = start(a) + 1
                start(b) = start(b) + 1
            end do
            start(1) = start(1) + 1
            do a = 1, r%n
                start(a + 1) = start(a + 1) + start(a)
            end do
            do e = r%edges, 1, -1
                do side = 1, 2
                    start(r%ends(side, e)) = start(r%ends(side, e)) - 1
                    lp%rows%place(start(r%ends(side, e))) = e
                end do
            end do
            lp%rows%value(:2*r%edges) = 1
            lp%least(:r%n) = 2
        end associate
        used = r%used
        r%used = 0
        r%lp%m = r%n
        call add_rows(r, used, status)
        do a = 1, r%lp%m
            call take_standing(r%lp, r%edges + a, r%row_standing(a))
        end do
    end subroutine load

    pure subroutine take_standing(lp, j, standing)
        type(programme_t), intent(inout) :: lp
        integer, value :: j
        real(real64), value :: standing

        lp%is_basic(j) = standing > 0
        lp%weight(j) = merge(standing, 1.0_real64, standing > 0)
        lp%x(j) = merge(1, 0, standing < 0)
    end subroutine take_standing

    pure real(real64) function standing_of(lp, j) result(standing)
        type(programme_t), intent(in) :: lp
        integer, value :: j
        standing = merge(lp%weight(j), merge(-1.0_real64, 0.0_real64, lp%x(j) > 0.5_real64), lp%is_basic(j))
    end function standing_of

    subroutine save_standings(r)
        type(relaxation_t), intent(inout) :: r
        integer :: i

        do i = 1, r%edges
            r%edge_standing(i) = standing_of(r%lp, i)
        end do
        do i = 1, r%lp%m
            r%row_standing(i) = standing_of(r%lp, r%edges + i)
        end do
    end subroutine save_standings

    pure logical function is_whole(r)
        type(relaxation_t), intent(in) :: r
        is_whole = all(min(r%lp%x(:r%edges), 1 - r%lp%x(:r%edges)) < whole)
    end function is_whole

    !> The cuts in so many `words` after the used ones become rows with basic slacks, as far as there is room.
    subroutine add_rows(r, words, status)
        type(relaxation_t), intent(inout) :: r
        integer, value :: words
        integer, intent(out) :: status
        integer, allocatable :: starts(:), least(:)
        integer :: first, count, filled, room, i

        first = r%used + 1
        count = 0
        do while (r%used < first - 1 + words .and. r%lp%m + count < size(r%row_standing))
            r%used = r%used + r%words(r%used + 1)
            count = count + 1
        end do
        allocate (starts(count + 1), least(count), stat=status)
        if (status /= 0) return
        associate (lp => r%lp, rows => r%lp%rows)
            filled = rows%start(lp%m + 1) - 1
            starts(count + 1) = 100*count  ! mostly enough
            room = -1
            do while (starts(count + 1) > room)
                call enlarge(rows%place, filled + starts(count + 1), status)
                if (status == 0) call enlarge(rows%value, size(rows%place), status)
                if (status /= 0) return
                room = size(rows%place) - filled
                call write_rows(r%n, r%ends(:, :r%edges), r%words(first:r%used), starts, rows%place(filled + 1:), &
                                rows%value(filled + 1:filled + room), least, status)
                if (status /= 0) return
            end do
            rows%place(filled + 1:filled + starts(count + 1)) = rows%place(filled + 1:filled + starts(count + 1)) + 1
            do i = 1, count
                lp%m = lp%m + 1
                rows%start(lp%m + 1) = filled + starts(i + 1) + 1
                lp%least(lp%m) = least(i)
                lp%lower(lp%n + lp%m) = -unbounded
                call take_standing(lp, lp%n + lp%m, 1.0_real64)
            end do
            lp%work = lp%work + 10*r%edges + 30*int(starts(count + 1), int64)
            call take_rows(lp, status)
        end associate
    end subroutine add_rows

    !> Forget the cuts that have long been slack. So many `new` words after the used ones stay behind those.
    !> Then `add_rows` must follow.
    subroutine drop_idle_cuts(r, new)
        type(relaxation_t), intent(inout) :: r
        integer, value :: new
        integer :: row, last, at, words, first, i

        associate (lp => r%lp, rows => r%lp%rows)
            last = lp%m
            lp%m = r%n
            at = 0
            r%used = 0
            first = rows%start(r%n + 1)
            do row = r%n + 1, last
                words = r%words(at + 1)
                if (r%idle(row - r%n) <= most_idle .or. .not. lp%is_basic(lp%n + row)) then
                    lp%m = lp%m + 1
                    do i = 0, rows%start(row + 1) - first - 1
                        rows%place(rows%start(lp%m) + i) = rows%place(first + i)
                        rows%value(rows%start(lp%m) + i) = rows%value(first + i)
                    end do
                    first = rows%start(row + 1)
                    rows%start(lp%m + 1) = rows%start(lp%m) + i
                    lp%least(lp%m) = lp%least(row)
                    r%idle(lp%m - r%n) = r%idle(row - r%n)
                    call take_standing(lp, lp%n + lp%m, standing_of(lp, lp%n + row))
                    call keep_words(words)
                else
                    first = rows%start(row + 1)
                    at = at + words
                end if
            end do
            r%idle(lp%m - r%n + 1:last - r%n) = 0
            call keep_words(new)
            r%used = r%used - new
        end associate

    contains

        subroutine keep_words(count)
            integer, value :: count
            integer :: k

            do k = 1, count
                r%words(r%used + k) = r%words(at + k)
            end do
            r%used = r%used + count
            at = at + count
        end subroutine keep_words

    end subroutine drop_idle_cuts

end module pyipt_relaxation
