!> Tours from a solution of the relaxation.
module pyipt_rounding
    use pyipt_kinds, only: int64, real64
    use pyipt_distances, only: problem_t, halted, tour_length
    use pyipt_guides, only: rank_edges
    use pyipt_merging, only: merge_tours
    use pyipt_population, only: make_tours
    use pyipt_relaxation, only: relaxation_t, is_whole
    implicit none (type, external)
    private
    public :: make_guide, round_solution

    real(real64), parameter :: noise = 0.3_real64  ! see `greedy_tours`; the tours of one tree are then less alike

contains

    !> Lists for greedy tours that follow the solution: the heaviest edges first, and then those of least reduced cost.
    pure subroutine make_guide(p, r, near, keys, status)
        type(problem_t), intent(in) :: p
        type(relaxation_t), intent(in) :: r
        integer, contiguous, intent(out) :: near(:, :)
        integer(int64), contiguous, intent(out) :: keys(:, :)
        integer, intent(out) :: status
        real(real64), allocatable :: lack(:)
        integer :: e

        allocate (lack(r%edges), source=huge(noise), stat=status)
        if (status /= 0) return
        do e = 1, r%edges
            if (r%lp%upper(e) > 0) lack(e) = 1 - r%lp%x(e) + max(0.0_real64, min(r%lp%reduced(e), 2.0_real64))
        end do
        call rank_edges(p, r%ends, lack, near, keys)
    end subroutine make_guide

    !> A greedy tour on the lists of `make_guide`. After a local search, it is merged with the incumbent. A solution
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
