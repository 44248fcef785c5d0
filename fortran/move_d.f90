!> Move class d (Section IV.A): the restricted Lin-Kernighan search.
!>
!> The tour is cut once; then, in turn, the chain is cut and its subchains are concatenated anew, while
!> the gain so far stays positive. No new connection is cut again, and no cut one is restored.
module pyipt_move_d
    use pyipt_kinds, only: int64
    use pyipt_chain, only: chain_t, cut_open, index_now, index_before, commit, max_depth
    use pyipt_distances, only: problem_t, distance
    use pyipt_tour, only: tour_t, step, offset, city_at
    implicit none (type, external)
    private
    public :: improve_d, paper_trials, tune

    integer, parameter :: paper_trials = 1000
    integer :: tune(32) = reshape([2, 50, 8], [32], pad=[0])

contains

    !> Make the best closing of the first chain from this cut that improves the tour.
    logical function improve_d(p, t, t2, way, trials) result(improved)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(inout) :: t
        integer, value :: t2, way
        integer, value :: trials  !< the most modifications of the chain to try
        type(chain_t) :: chain

        call cut_open(t, t2, way, trials, chain)
        call extend(p, t, chain, 0, t2, distance(p, chain%t1, t2))
        improved = chain%best_gain > 0
        if (improved) call commit(p, t, chain)
    end function improve_d

    recursive subroutine extend(p, t, chain, depth, free, gain)
        type(problem_t), intent(in) :: p
        type(tour_t), intent(in) :: t
        type(chain_t), intent(inout) :: chain
        integer, value :: depth, free
        integer(int64), value :: gain  !< of the open chain over the tour
        integer(int64) :: left, next_gain, greedy_gain
        integer :: rank, t3, t4, before, now, behind, greedy_t4, own
        logical :: backtracks

        if (depth == tune(2)) return
        backtracks = depth < tune(1) .and. chain%best_gain == 0
        greedy_t4 = 0
        greedy_gain = 0
        own = offset(t, chain%origin, chain%way, free)
        do rank = 1, min(size(p%near, 1), merge(99, tune(3), backtracks))
            left = gain - p%near_cost(rank, free)
            if (left <= chain%best_gain .or. chain%trials <= 0) exit
            t3 = p%near(rank, free)
            before = offset(t, chain%origin, chain%way, t3)
            if (abs(before - own) == 1 .or. t3 == chain%t1) cycle
            now = index_now(chain, depth, before)
            behind = index_before(chain, depth, now - 1)
            if (abs(behind - before) /= 1) cycle
            chain%trials = chain%trials - 1
            t4 = step(t, t3, (behind - before)*chain%way)
            next_gain = left + distance(p, t3, t4)
            if (backtracks) then
                chain%prefix(depth + 1) = now - 1
                call descend(t4, next_gain)
                if (chain%best_gain > 0) return
            else if (next_gain > greedy_gain) then
                chain%prefix(depth + 1) = now - 1
                greedy_gain = next_gain
                greedy_t4 = t4
            end if
        end do
        if (greedy_t4 /= 0) call descend(greedy_t4, greedy_gain)

    contains

        recursive subroutine descend(city, open_gain)
            integer, value :: city
            integer(int64), value :: open_gain
            integer(int64) :: closed_gain

            closed_gain = open_gain - distance(p, chain%t1, city)
            if (closed_gain > chain%best_gain) then
                chain%best_gain = closed_gain
                chain%best_depth = depth + 1
            end if
            call extend(p, t, chain, depth + 1, city, open_gain)
        end subroutine descend

    end subroutine extend

end module pyipt_move_d
