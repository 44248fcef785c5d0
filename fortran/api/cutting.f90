!> Branch and cut as f2py sees it: plain arrays and scalars, and no logic.
module cutting_api
    use, intrinsic :: iso_c_binding, only: c_double, c_int8_t, c_int64_t
    use pyipt_distances, only: view_problem
    implicit none (type, external)
    private
    public :: branch_and_cut, phases

contains

    subroutine phases(domino_phase, exhausted_phase)
        use pyipt_branch_and_cut, only: with_dominoes, exhausted
        integer, intent(out) :: domino_phase, exhausted_phase
        domino_phase = with_dominoes
        exhausted_phase = exhausted
    end subroutine phases

    subroutine branch_and_cut(form, xyz, table, fixed, near, near_cost, halt, store, grain, reach, work, rng, counts, &
                              levels, ends, words, idle, edge_standing, row_standing, branches, before, rises, &
                              guide, keys, order, spent, unit, gap, rise, status)
        !f2py threadsafe
        use pyipt_branch_and_cut, only: kernel => branch_and_cut
        include "problem.inc"
        integer(c_int64_t), intent(in) :: grain, work
        integer, intent(in) :: reach
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous, target :: counts(:), ends(:, :), words(:), idle(:), branches(:, :)
        integer, intent(inout), contiguous, target :: guide(:, :)
        integer(c_int64_t), intent(inout), contiguous, target :: keys(:, :)
        integer, intent(inout), contiguous :: order(:)
        real(c_double), intent(inout), contiguous, target :: levels(:), edge_standing(:), row_standing(:)
        real(c_double), intent(inout), contiguous, target :: before(:, :), rises(:, :, :)
        integer(c_int64_t), intent(out) :: spent
        real(c_double), intent(out) :: unit, gap, rise
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), grain, reach, work, rng, &
                    counts, levels, ends, words, idle, edge_standing, row_standing, branches, before, rises, guide, &
                    keys, order, spent, unit, gap, rise, status)
    end subroutine branch_and_cut

end module cutting_api
