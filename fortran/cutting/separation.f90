!> Rounds of cuts: solve the relaxation, find cuts that its solution violates, and solve it again.
module pyipt_separation
    use pyipt_kinds, only: int64, real64
    use pyipt_cuts, only: after_set
    use pyipt_distances, only: problem_t, halted
    use pyipt_domino_cuts, only: find_domino_cuts
    use pyipt_relaxation, only: relaxation_t, add_rows, drop_idle_cuts, whole
    use pyipt_simplex, only: optimise, optimal, interrupted
    use pyipt_subtours, only: find_subtours
    implicit none (type, external)
    private
    public :: tighten, add_dominoes

    ! For these see `find_domino_cuts`. With a third or four times the rounds and trials, searches take longer.
    integer, parameter :: rounds = 6, trials = 3, fewest_cuts = 10, nodes_per_cut = 5
    real(real64), parameter :: reuse = 2

    !> The edges that a solution uses.
    type :: support_t
        integer :: edges = 0
        integer, allocatable :: ends(:, :)
        real(real64), allocatable :: x(:)
    end type support_t

contains

    !> Solve, until no subtour cut is violated. For the arguments, see `optimise`.
    subroutine tighten(p, r, limit, most_work, outcome, status)
        type(problem_t), intent(in) :: p
        type(relaxation_t), intent(inout) :: r
        real(real64), value :: limit
        integer(int64), value :: most_work
        integer, intent(out) :: outcome, status
        type(support_t) :: s
        integer :: added, words, cut

        do
            call optimise(r%lp, limit, most_work, p%halt, outcome, status)
            if (outcome /= optimal .or. status /= 0) return
            do cut = 1, r%lp%m - r%n
                r%idle(cut) = merge(min(r%idle(cut), huge(cut) - 1) + 1, 0, r%lp%is_basic(r%edges + r%n + cut))
            end do
            call find_support(r, p%nodes_per_city, s, status)
            if (status == 0) call find_subtours(p%n/p%nodes_per_city, s%ends(:, :s%edges), s%x(:s%edges), p%halt, &
                                                r%words(r%used + 1:), words, status)
            if (status /= 0) return
            r%lp%work = r%lp%work + 150*s%edges
            if (p%directed) call split_cities(r%words(r%used + 1:r%used + words))
            call add_cuts(r, words, added, status)
            if (halted(p) .or. (added > 0 .and. r%lp%work >= most_work)) outcome = interrupted
            if (added == 0 .or. outcome == interrupted .or. status /= 0) return
        end do
    end subroutine tighten

    !> Blossoms, combs and their like, after `tighten`. Directed costs mostly have a symmetric part, whose cuts are
    !> hard to see among the entrances and exits. So those are sought on whole cities too.
    subroutine add_dominoes(p, r, rng, added, status)
        type(problem_t), intent(in) :: p
        type(relaxation_t), intent(inout) :: r
        integer(int64), intent(inout) :: rng(4)
        integer, intent(out) :: added, status
        type(support_t) :: s
        integer :: nodes, words, last

        added = 0
        last = r%used
        do nodes = p%nodes_per_city, 1, -1
            call find_support(r, nodes, s, status)
            if (status == 0) call find_domino_cuts(p%n/nodes, s%ends(:, :s%edges), s%x(:s%edges), rounds, trials, &
                                                   fewest_cuts + p%n/nodes/nodes_per_cut, reuse, p%halt, rng, &
                                                   r%words(last + 1:), words, status)
            if (status /= 0) return
            r%lp%work = r%lp%work + 100*(2 + rounds + trials)*int(s%edges, int64)
            if (nodes > 1) call split_cities(r%words(last + 1:last + words))
            last = last + words
        end do
        call add_cuts(r, last - r%used, added, status)
    end subroutine add_dominoes

    !> So many `nodes` in a row count as one.
    pure subroutine find_support(r, nodes, s, status)
        type(relaxation_t), intent(in) :: r
        integer, value :: nodes
        type(support_t), intent(out) :: s
        integer, intent(out) :: status
        integer :: e

        e = count(r%lp%x(:r%edges) > whole)
        allocate (s%ends(2, e + 1), s%x(e + 1), stat=status)
        if (status /= 0) return
        do e = 1, r%edges
            if (.not. r%lp%x(e) > whole) cycle
            s%ends(1:2, s%edges + 1) = shiftr(r%ends(1:2, e) + nodes - 1, nodes - 1)
            s%x(s%edges + 1) = r%lp%x(e)
            s%edges = s%edges + merge(1, 0, s%ends(1, s%edges + 1) /= s%ends(2, s%edges + 1))
        end do
    end subroutine find_support

    !> Turn cuts on cities into the same on their entrances and exits.
    pure subroutine split_cities(words)
        integer, contiguous, intent(inout) :: words(:)
        integer :: at, set, run

        at = 1
        do while (at <= size(words))
            set = at + 2
            at = at + words(at)
            do while (set < at)
                do run = set + 1, after_set(words, set) - 1, 2
                    words(run) = 2*words(run) - 1
                    words(run + 1) = 2*words(run + 1)
                end do
                set = after_set(words, set)
            end do
        end do
    end subroutine split_cities

    !> Those in so many new `words`. Each change of the rows needs new factors, so idle ones leave only now.
    subroutine add_cuts(r, words, added, status)
        type(relaxation_t), intent(inout) :: r
        integer, value :: words
        integer, intent(out) :: added, status

        status = 0
        added = 0
        if (words == 0) return
        call drop_idle_cuts(r, words)
        added = r%lp%m
        call add_rows(r, words, status)
        added = r%lp%m - added
    end subroutine add_cuts

end module pyipt_separation
