!> Lists for greedy tours that follow a fractional tour, in which each edge has a weight from 0 to 1.
module pyipt_guides
    use pyipt_kinds, only: int64, real64
    use pyipt_distances, only: problem_t
    implicit none (type, external)
    private
    public :: rank_edges

contains

    !> Each node's edges with the least `lack`: that of weight, and whatever else speaks against them.
    pure subroutine rank_edges(p, ends, lack, near, keys)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: ends(:, :)
        real(real64), contiguous, intent(in) :: lack(:)  !< an edge with 4 or more is left out
        integer, contiguous, intent(out) :: near(:, :)
        integer(int64), contiguous, intent(out) :: keys(:, :)  !< negative where a list has no more edges
        real(real64) :: steps  ! of a key, for a unit of weight; a key must pass for an ordinary cost
        integer(int64) :: key
        integer :: e, side, a, rank, k

        k = size(near, 1)
        steps = real(min(2_int64**14, p%absent, merge(p%penalty, huge(key), p%penalty > 0)), real64)/4
        keys(:, :) = huge(key)
        near(:, :) = 1
        do e = 1, size(lack)
            if (.not. lack(e) < 4) cycle
            key = int(steps*max(0.0_real64, lack(e)), int64)
            do side = 1, 2
                a = ends(side, e)
                if (key >= keys(k, a)) cycle
                do rank = k, 2, -1
                    if (keys(rank - 1, a) <= key) exit
                    keys(rank, a) = keys(rank - 1, a)
                    near(rank, a) = near(rank - 1, a)
                end do
                keys(rank, a) = key
                near(rank, a) = ends(3 - side, e)
            end do
        end do
        where (keys == huge(key)) keys = -1
    end subroutine rank_edges

end module pyipt_guides
