!> The edge to branch on: that which raises the programme's value most, both when it is required and when it is forbidden.
!>
!> The rises that an edge has brought before, its pseudo-costs, predict the next. An edge without any gets a trial of
!> a few steps (Achterberg, Koch and Martin, Oper. Res. Lett. 33, 42 (2005)).
module pyipt_pseudo_costs
    use pyipt_kinds, only: real64
    use pyipt_relaxation, only: whole
    use pyipt_simplex, only: programme_t, rise_on_trial
    implicit none (type, external)
    private
    public :: learn, choose_edge, required, forbidden

    integer, parameter :: required = 1, forbidden = 2  !< the two branches on an edge
    integer, parameter :: total = 1, times = 2         ! of the rises for a unit change of the edge's weight
    integer, parameter :: candidates = 4, trial_steps = 10  ! they save a fifth of the work; twice as many lose that
    real(real64), parameter :: prior = 0.3_real64  ! of a rise: so much the mean of all edges counts for each

contains

    !> `rises` goes by `total` or `times`, by branch and by edge. Edge 0 has those of all.
    pure subroutine learn(rises, branch, edge, rise)
        real(real64), contiguous, intent(inout) :: rises(:, :, 0:)
        integer, value :: branch, edge
        real(real64), value :: rise
        integer :: e

        do e = 0, edge, edge
            rises(total, branch, e) = rises(total, branch, e) + max(rise, 0.0_real64)
            rises(times, branch, e) = rises(times, branch, e) + 1
        end do
    end subroutine learn

    !> 0 if the solution has no fractional edge.
    subroutine choose_edge(lp, limit, rises, chosen, status)
        type(programme_t), intent(inout) :: lp
        real(real64), value :: limit
        real(real64), contiguous, intent(inout) :: rises(:, :, 0:)
        integer, intent(out) :: chosen, status
        real(real64) :: least, score, best, rise
        integer :: tried(candidates), i, edge, branch

        status = 0
        chosen = 0
        best = -1
        least = 1.0e-3_real64*(limit - lp%value) + epsilon(least)  ! a branch that does not rise leaves it to the other
        do i = 1, candidates
            call predict(lp, rises, least, tried(:i - 1), edge, score)
            if (edge == 0) return
            tried(i) = edge
            if (min(rises(times, required, edge), rises(times, forbidden, edge)) < 1 .and. lp%is_factorised) then
                score = 1
                do branch = required, forbidden
                    call rise_on_trial(lp, edge, real(forbidden - branch, real64), trial_steps, limit, rise, status)
                    if (status /= 0) return
                    call learn(rises, branch, edge, rise/abs(forbidden - branch - lp%x(edge)))
                    score = score*max(least, rise)
                end do
            end if
            if (score > best .or. chosen == 0) chosen = edge
            best = max(best, score)
        end do
    end subroutine choose_edge

    !> The fractional edge, not yet `tried`, with the greatest product of its two predicted rises; or 0.
    pure subroutine predict(lp, rises, least, tried, edge, best)
        type(programme_t), intent(in) :: lp
        real(real64), contiguous, intent(in) :: rises(:, :, 0:)
        real(real64), value :: least
        integer, contiguous, intent(in) :: tried(:)
        integer, intent(out) :: edge
        real(real64), intent(out) :: best
        real(real64) :: usual(2), each(2), score
        integer :: e

        usual = (rises(total, 1:2, 0) + least)/(rises(times, 1:2, 0) + 1)
        edge = 0
        best = -1
        do e = 1, lp%n
            if (min(lp%x(e), 1 - lp%x(e)) < whole) cycle
            each = (rises(total, 1:2, e) + prior*usual)/(rises(times, 1:2, e) + prior)
            score = max(least, (1 - lp%x(e))*each(required))*max(least, lp%x(e)*each(forbidden))
            if (score <= best .or. any(tried == e)) cycle
            best = score
            edge = e
        end do
    end subroutine predict

end module pyipt_pseudo_costs
