!> Move class d (Section IV.A): the restricted Lin-Kernighan search.
!>
!> The tour is cut once; then, in turn, the chain is cut and its subchains are concatenated anew, while
!> the gain so far stays positive. No new connection is cut again, and no cut one is restored.
!>
!> The paper limits the trials but does not say how they are spent. Here new connections are tried in
!> order of length up to the gain bound, and the search goes on from the most promising. It may take a
!> less promising one instead, as long as the places that it drops along a chain sum to at most
!> `discrepancies`: a limited discrepancy search.
module pyipt_move_d
    use pyipt_kinds, only: int64
    use pyipt_chain, only: chain_t, cut_open, follow, index_before, commit, max_depth
    use pyipt_distances, only: problem_t, distance
    use pyipt_tour, only: tour_t, step, offset
    implicit none (type, external)
    private
    public :: improve_d, paper_discrepancies

    !> With 2, most of the trials stay unspent and some short chains are never found; with 6, they are
    !> used up deep in one branch, and searches on att532 end 13% further from the optimum.
    integer, parameter :: paper_discrepancies = 4
    integer, parameter :: most_ranks = 32

    !> One way to modify the chain.
    type :: trial_t
        integer(int64) :: open_gain, closed_gain
        integer :: free, index  !< the new free end, and its index in the unmodified chain
        integer :: prefix
    end type trial_t

contains

    !> Make the best closing of the first chain from this cut that improves the tour.
    logical function improve_d(p, t, t2, way, trials, discrepancies) result(improved)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        integer, value :: t2, way, trials, discrepancies
        type(chain_t) :: chain

        call cut_open(t, t2, way, trials, chain)
        call extend(p, t, chain, 0, trial_t(distance(p, chain%t1, t2), 0, t2, 0, 0), discrepancies)
        improved = chain%best_gain > 0
        if (improved) call commit(p, t, chain)
    end function improve_d

    recursive subroutine extend(p, t, chain, depth, last, discrepancies)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(in) :: t
        type(chain_t), intent(inout) :: chain
        integer, value :: depth, discrepancies
        type(trial_t), intent(in) :: last
        type(trial_t) :: options(most_ranks + 1)
        integer(int64) :: promise(most_ranks + 1), top
        integer :: count, dropped, pick, left, i

        call list_options(p, t, chain, depth, last, p%near(:, last%free), p%near_cost(:, last%free), &
                          options, promise, count)
        dropped = 0
        do left = count, 1, -1
            pick = 1
            top = promise(1)
            do i = 2, count
                pick = merge(i, pick, promise(i) > top)
                top = max(top, promise(i))
            end do
            promise(pick) = -huge(top)
            associate (next => options(pick))
                if (index_before(chain, depth, next%prefix) /= next%index) cycle  ! t3-t4 has been cut already
                chain%prefix(depth + 1) = next%prefix
                if (next%closed_gain > chain%best_gain) then
                    chain%best_gain = next%closed_gain
                    chain%best_depth = depth + 1
                end if
                if (depth + 1 < max_depth) call extend(p, t, chain, depth + 1, next, discrepancies - dropped)
            end associate
            if (chain%best_gain > 0 .or. chain%trials <= 0 .or. dropped == discrepancies) return
            dropped = dropped + 1
        end do
    end subroutine extend

    !> The modifications within the gain bound. Each one looked at counts as a trial.
    !>
    !> The cut t3-t4 is taken to be an old connection still. Few options are ever picked, so it is
    !> cheaper to check that then.
    subroutine list_options(p, t, chain, depth, last, near, near_cost, options, promise, count)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(in) :: t
        type(chain_t), intent(inout) :: chain
        integer, value :: depth
        type(trial_t), intent(in) :: last
        integer, intent(in) :: near(p%k)              !< the list of the free end
        integer(int64), intent(in) :: near_cost(p%k)
        type(trial_t), intent(out) :: options(most_ranks + 1)
        integer(int64), intent(out) :: promise(most_ranks + 1)
        integer, intent(out) :: count
        integer(int64), parameter :: closes = 2_int64**60  ! outranks every other promise
        integer(int64) :: gain, closed
        integer :: rank, t3, t4, before, now, back, kept

        kept = 0
        do rank = 1, min(p%k, most_ranks, chain%trials)
            gain = last%open_gain - near_cost(rank)
            if (gain <= chain%best_gain) exit
            t3 = near(rank)
            before = offset(t, chain%origin, chain%way, t3)
            call follow(chain, depth, before, now, back)
            t4 = step(t, t3, back*chain%way)
            gain = gain + distance(p, t3, t4)
            closed = gain - distance(p, chain%t1, t4)
            options(kept + 1) = trial_t(gain, closed, t4, before + back, now - 1)
            promise(kept + 1) = merge(closes + closed, 5*gain + closed, closed > chain%best_gain)
            ! Keep it if free-t3 is no old connection. Branches would be unpredictable.
            kept = kept + merge(1, 0, abs(before - last%index) /= 1)*merge(1, 0, t3 /= chain%t1)
        end do
        count = kept
        chain%trials = chain%trials - rank + 1
    end subroutine list_options

end module pyipt_move_d
