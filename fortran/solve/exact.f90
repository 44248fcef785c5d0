!> The shortest tour of a handful of cities, by Held and Karp's dynamic programme over subsets.
module pyipt_exact
    use pyipt_kinds, only: int64
    use pyipt_distances, only: problem_t, distance
    implicit none (type, external)
    private
    public :: exact_tour

contains

    pure subroutine exact_tour(p, cities, status)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(out) :: cities(:)
        integer, intent(out) :: status
        integer(int64), allocatable :: cost(:, :), shortest(:, :)  ! from stop 0 through a set, by its last stop
        integer :: nodes, m, set, last, i, j

        nodes = p%nodes_per_city
        m = p%n/nodes - 1
        allocate (cost(0:m, 0:m), shortest(m, 0:2**m - 1), source=2_int64**61, stat=status)
        if (status /= 0) return
        do concurrent(i=0:m, j=0:m)
            cost(i, j) = distance(p, nodes*(i + 1), nodes*j + 1)
        end do
        do set = 1, 2**m - 1
            do last = 1, m
                if (set == 2**(last - 1)) then
                    shortest(last, set) = cost(0, last)
                else if (btest(set, last - 1)) then
                    shortest(last, set) = minval(shortest(:, ibclr(set, last - 1)) + cost(1:, last))
                end if
            end do
        end do
        set = 2**m - 1
        last = 0
        do i = m, 0, -1
            last = merge(minloc(shortest(:, set) + cost(1:, last), 1), 0, i > 0)
            cities(nodes*i + 1) = nodes*last + 1
            cities(nodes*i + nodes) = nodes*last + nodes
            if (i > 0) set = ibclr(set, last - 1)
        end do
    end subroutine exact_tour

end module pyipt_exact
