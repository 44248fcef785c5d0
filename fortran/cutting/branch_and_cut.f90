!> Branch and cut as a way to find tours (Padberg and Rinaldi, SIAM Rev. 33, 60 (1991)).
!>
!> It sees only some edges and it rounds, so it proves nothing. But where the bound is close to the shortest tour, it
!> finds that sooner than a population, and knows when it is done. A call does a given amount of work, and the next one
!> goes on from there. Work counts in visits to an entry of a matrix, which take a nanosecond or two.
module pyipt_branch_and_cut
    use pyipt_kinds, only: int64, real64
    use pyipt_columns, only: first_columns, reprice
    use pyipt_distances, only: problem_t, halted, tour_length
    use pyipt_moats, only: first_cuts
    use pyipt_pseudo_costs, only: learn, choose_edge, required, forbidden
    use pyipt_relaxation, only: relaxation_t, find_units, load, save_standings, limit_below, is_whole
    use pyipt_rounding, only: make_guide, round_solution
    use pyipt_separation, only: tighten, add_dominoes
    use pyipt_simplex, only: optimal, beyond_limit, interrupted, unbounded
    implicit none (type, external)
    private
    public :: branch_and_cut, with_dominoes, exhausted

    !> The phases, in their order. An exhausted search has seen that its edges hold no shorter tour.
    integer, parameter :: fresh = 0, with_subtours = 1, with_dominoes = 2, branching = 3, exhausted = 4, given_up = 5

    ! Rounds of domino cuts end when a running mean of the share of the gap that each closes has tailed off. Large
    ! clustered problems need dozens of them. A small gap, in the relaxation's unit, is sooner closed by branching.
    real(real64), parameter :: first_tail = 0.05_real64, least_tail = 0.02_real64, tail_memory = 0.6_real64
    real(real64), parameter :: small_gap = 0.15_real64
    integer, parameter :: first_width = 5     ! with 4, more trees must be searched again; with 10, steps take longer
    integer, parameter :: rounding_pause = 8  ! times the work of a rounding, until the next; 2 to 12 are as good

    !> The subproblem at hand has the first `depth` branches. Each edge is first required, and then forbidden.
    type :: search_t
        type(relaxation_t) :: r
        integer :: phase, depth, reach
        integer :: width               !< see `reprice`
        integer(int64) :: most_work
        real(real64) :: limit          !< see `limit_below`
        real(real64) :: root           !< the programme's value before any branch
        real(real64) :: lowest, highest  !< what it was without domino cuts, and the most that it has been with them
        real(real64) :: covered        !< see `reprice`
        real(real64) :: tail
        real(real64) :: next_rounding  !< the work at which that is due
        logical :: has_gained = .false.
        integer, pointer, contiguous :: branches(:, :)     !< the edge, and which branch
        real(real64), pointer, contiguous :: before(:, :)  !< the programme's value, and the edge's weight
        real(real64), pointer, contiguous :: rises(:, :, :)
        integer, pointer, contiguous :: near(:, :)         !< these two are from `make_guide`, at the latest rounding
        integer(int64), pointer, contiguous :: keys(:, :)
    end type search_t

contains

    !> Ends early once it has shortened `order`, and after the first programme. The arrays from `counts` to `keys` are
    !> the state of the search, all 0 at first but for the last two. Of the `counts`, the first is the phase.
    subroutine branch_and_cut(p, grain, reach, work, rng, counts, levels, ends, words, idle, edge_standing, &
                              row_standing, branches, before, rises, near, keys, order, spent, unit, gap, rise, status)
        type(problem_t), intent(in) :: p
        integer(int64), intent(in) :: grain  !< no two lengths that differ are closer
        integer, intent(in) :: reach         !< see `alternate`
        integer(int64), intent(in) :: work
        integer(int64), intent(inout) :: rng(4)
        integer, intent(inout) :: counts(5)
        real(real64), intent(inout) :: levels(6)
        integer, target, contiguous, intent(inout) :: ends(:, :), words(:), idle(:), branches(:, :)
        real(real64), target, contiguous, intent(inout) :: edge_standing(:), row_standing(:)
        real(real64), target, contiguous, intent(inout) :: before(:, :), rises(:, :, :)
        integer, target, contiguous, intent(inout) :: near(:, :)
        integer(int64), target, contiguous, intent(inout) :: keys(:, :)
        integer, intent(inout) :: order(p%n)  !< the incumbent
        integer(int64), intent(out) :: spent
        real(real64), intent(out) :: unit     !< the relaxation's, in which the next two count
        real(real64), intent(out) :: gap      !< between the incumbent and the programme's value before any branch
        real(real64), intent(out) :: rise     !< of that value, by domino cuts
        integer, intent(out) :: status
        type(search_t) :: s
        integer :: outcome, level
        logical :: is_first

        s%phase = counts(1)
        s%depth = counts(2)
        s%r%edges = counts(3)
        s%r%used = counts(4)
        s%width = max(counts(5), first_width)
        s%root = levels(1)
        s%covered = levels(2)
        s%tail = levels(3)
        s%next_rounding = levels(4)
        s%highest = levels(5)
        s%lowest = levels(6)
        s%r%ends => ends
        s%r%words => words
        s%r%idle => idle
        s%r%edge_standing => edge_standing
        s%r%row_standing => row_standing
        s%branches => branches
        s%before => before
        s%rises => rises
        s%near => near
        s%keys => keys
        s%reach = reach
        s%most_work = work
        spent = 0
        unit = 1
        gap = 0
        rise = 0
        call find_units(p, grain, s%r, status)
        if (status == 0 .and. s%phase == fresh) call first_columns(p, order, s%r, status)
        if (status == 0 .and. s%phase == fresh) call first_cuts(p, s%r, status)
        if (status == 0) call load(p, s%r, status)
        if (status /= 0) return
        s%phase = max(s%phase, with_subtours)
        is_first = s%phase == with_subtours
        s%limit = limit_below(p, s%r, order)
        do level = 1, s%depth
            call impose(s, level)
        end do
        do while (s%phase < exhausted .and. .not. s%has_gained)
            if (s%phase == branching) then
                call solve_subproblem(p, s, rng, order, outcome, status)
            else
                call cut_at_root(p, s, rng, order, outcome, status)
                if (is_first .and. s%phase > with_subtours) outcome = interrupted  ! the caller judges it then
            end if
            if (status /= 0) return
            if (outcome == interrupted .or. s%r%lp%work >= work) exit
        end do
        call save_standings(s%r)
        spent = s%r%lp%work
        unit = s%r%unit
        gap = s%limit - s%highest
        rise = s%highest - s%lowest
        counts = [s%phase, s%depth, s%r%edges, s%r%used, s%width]
        levels = [s%root, s%covered, s%tail, s%next_rounding - real(spent, real64), s%highest, s%lowest]
    end subroutine branch_and_cut

    !> One round of cuts. When there are no more, the edges are chosen anew; when those stay too, the phase ends.
    subroutine cut_at_root(p, s, rng, order, outcome, status)
        type(problem_t), intent(in) :: p
        type(search_t), intent(inout) :: s
        integer(int64), intent(inout) :: rng(4)
        integer, intent(inout) :: order(p%n)
        integer, intent(out) :: outcome, status
        real(real64) :: rise, gap
        integer :: added

        call tighten(p, s%r, unbounded, s%most_work, outcome, status)
        if (outcome == beyond_limit) s%phase = given_up  ! only rounding errors can do that, since a tour is feasible
        if (outcome == optimal .and. status == 0) call round_if_due(p, s, rng, order, status)
        if (outcome /= optimal .or. status /= 0) return
        rise = max(s%r%lp%value - s%highest, 0.0_real64)  ! new edges lower the value, and to regain that is no rise
        if (s%phase == with_subtours) s%lowest = s%r%lp%value
        s%highest = merge(s%highest + rise, s%lowest, s%phase == with_dominoes)
        s%root = s%r%lp%value
        gap = max(s%limit - s%root, 0.0_real64)
        if (s%phase == with_dominoes .and. gap > small_gap) then
            s%tail = tail_memory*s%tail + (1 - tail_memory)*rise/(gap + rise)
            if (s%tail > least_tail) then
                call add_dominoes(p, s%r, rng, added, status)
                if (added > 0 .or. status /= 0) return
            end if
        end if
        ! Without a table, a look at all edges is dear. It is then put off until the cuts are done.
        call reprice(p, order, gap, p%has_rows .or. s%phase == with_dominoes .or. gap <= small_gap, s%width, s%r, &
                     added, s%covered, status)
        if (halted(p)) outcome = interrupted
        if (added > 0 .or. outcome == interrupted) return
        s%phase = merge(s%phase + 1, branching, gap > small_gap)
        if (s%root > s%limit) s%phase = exhausted
        s%tail = first_tail
    end subroutine cut_at_root

    !> Depth first: solve the subproblem at hand, and go on to its first part, or else to the next one that waits.
    subroutine solve_subproblem(p, s, rng, order, outcome, status)
        type(problem_t), intent(in) :: p
        type(search_t), intent(inout) :: s
        integer(int64), intent(inout) :: rng(4)
        integer, intent(inout) :: order(p%n)
        integer, intent(out) :: outcome, status
        integer :: edge

        call tighten(p, s%r, s%limit, s%most_work, outcome, status)
        if (outcome == interrupted .or. status /= 0) return
        if (s%depth > 0) then
            associate (branch => s%branches(:, s%depth), was => s%before(:, s%depth))
                call learn(s%rises, branch(2), branch(1), (merge(s%r%lp%value, s%limit, outcome == optimal) - was(1)) &
                                                          /abs(forbidden - branch(2) - was(2)))
            end associate
        end if
        if (outcome == optimal) call round_if_due(p, s, rng, order, status)
        if (halted(p)) outcome = interrupted
        if (outcome == interrupted .or. status /= 0) return
        if (outcome == beyond_limit .or. s%r%lp%value > s%limit) then
            call backtrack(s)
            return
        end if
        call choose_edge(s%r%lp, s%limit, s%rises, edge, status)
        if (edge == 0 .or. s%depth == size(s%branches, 2)) then  ! the cuts or the branches have found no room
            s%phase = given_up
            return
        end if
        s%depth = s%depth + 1
        s%branches(1:2, s%depth) = [edge, required]
        s%before(1:2, s%depth) = [s%r%lp%value, s%r%lp%x(edge)]
        call impose(s, s%depth)
    end subroutine solve_subproblem

    subroutine backtrack(s)
        type(search_t), intent(inout) :: s

        do while (s%depth > 0)
            if (s%branches(2, s%depth) == required .and. s%before(1, s%depth) <= s%limit) then
                s%branches(2, s%depth) = forbidden
                call impose(s, s%depth)
                return
            end if
            s%r%lp%lower(s%branches(1, s%depth)) = 0
            s%r%lp%upper(s%branches(1, s%depth)) = 1
            s%depth = s%depth - 1
        end do
        s%phase = merge(exhausted, given_up, s%limit - s%root <= s%covered)
        if (s%phase == exhausted .or. 2*s%width*s%r%n > size(s%r%edge_standing)) return
        ! A shorter tour may take edges that were left out, as where many tie. So it all begins again with more.
        s%width = 2*s%width
        s%phase = with_dominoes
        s%rises(:, :, :) = 0
    end subroutine backtrack

    subroutine impose(s, level)
        type(search_t), intent(inout) :: s
        integer, value :: level

        s%r%lp%lower(s%branches(1, level)) = forbidden - s%branches(2, level)
        s%r%lp%upper(s%branches(1, level)) = forbidden - s%branches(2, level)
    end subroutine impose

    subroutine round_if_due(p, s, rng, order, status)
        type(problem_t), intent(in) :: p
        type(search_t), intent(inout) :: s
        integer(int64), intent(inout) :: rng(4)
        integer, intent(inout) :: order(p%n)
        integer, intent(out) :: status
        integer(int64) :: length, work

        status = 0
        work = s%r%lp%work
        if (real(work, real64) < s%next_rounding .and. .not. is_whole(s%r)) return
        length = tour_length(p, order)
        call make_guide(p, s%r, s%near, s%keys, status)
        if (status == 0) call round_solution(p, s%r, s%near, s%keys, s%reach, rng, order, status)
        s%next_rounding = real(s%r%lp%work + rounding_pause*(s%r%lp%work - work), real64)
        s%limit = limit_below(p, s%r, order)
        s%has_gained = tour_length(p, order) < length
    end subroutine round_if_due

end module pyipt_branch_and_cut
