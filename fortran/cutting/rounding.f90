!> Tours from a solution of the relaxation.
module pyipt_rounding
    use pyipt_kinds, only: int64, real64
    use pyipt_distances, only: problem_t, halted, tour_length
    use pyipt_merging, only: merge_tours
    use pyipt_population, only: make_tours
    use pyipt_relaxation, only: relaxation_t, is_whole
    implicit none (type, external)
    private
    public :: rank_edges, round_solution

    real(real64), parameter :: noise = 0.3_real64  ! see `greedy_tours`; the tours of one tree are then less alike

contains

    !> Lists for greedy tours that follow the solution: the heaviest edges first, and then those of least reduced cost.
    pure subroutine rank_edges(p, r, near, keys)
        type(problem_t), intent(in) :: p
        type(relaxation_t), intent(in) :: r
        integer, contiguous, intent(out) :: near(:, :)
        integer(int64), contiguous, intent(out) :: keys(:, :)  !< negative where a list has no more edges
        real(real64) :: steps  ! of a key, for a unit of weight or of cost; a key must pass for an ordinary cost
        integer(int64) :: key
        integer :: e, side, a, rank, k

        k = size(near, 1)
        steps = real(min(2_int64**14, p%absent, merge(p%penalty, huge(key), p%penalty > 0)), real64)/4
        keys(:, :) = huge(key)
        near(:, :) = 1
        do e = 1, r%edges
            if (r%lp%upper(e) < 1) cycle
            key = nint(steps*max(0.0_real64, 1 - r%lp%x(e) + max(0.0_real64, min(r%lp%reduced(e), 2.0_real64))), int64)
            do side = 1, 2
                a = r%ends(side, e)
                if (key >= keys(k, a)) cycle
                do rank = k, 2, -1
                    if (keys(rank - 1, a) <= key) exit
                    keys(rank, a) = keys(rank - 1, a)
                    near(rank, a) = near(rank - 1, a)
                end do
                keys(rank, a) = key
                near(rank, a) = r%ends(3 - side, e)
            end do
        end do
        where (keys == huge(key)) keys = -1
    end subroutine rank_edges

    !> A greedy tour on the lists of `rank_edges`. After a local search, it is merged with the incumbent. A solution
    !> that is a tour stays that one, or becomes shorter.
    subroutine round_solution(p, r, near, keys, reach, rng, order, status)
        type(problem_t), intent(in) :: p
        type(relaxation_t), intent(inout) :: r
        integer, contiguous, intent(in) :: near(:, :)
        integer(int64), contiguous, intent(in) :: keys(:, :)
        integer, intent(in) :: reach
        integer(int64), intent(inout) :: rng(4)
        integer, intent(inout) :: order(p%n)
        integer, intent(out) :: status
        integer, allocatable :: tours(:, :)

        allocate (tours(p%n, 2), stat=status)
        if (status /= 0) return
        call make_tours(p, near, keys, merge(0.0_real64, noise, is_whole(r)), reach, 0_int64, order, rng, &
                        tours(:, :1), status)
        r%lp%work = r%lp%work + 2000*int(p%n, int64)
        if (status /= 0 .or. halted(p)) return
        if (tour_length(p, tours(:, 1)) < tour_length(p, order)) then
            tours(:, 2) = order
            order = tours(:, 1)
            tours(:, 1) = tours(:, 2)
        end if
        call merge_tours(p, tours(:, :1), rng, order, status)
    end subroutine round_solution

end module pyipt_rounding
