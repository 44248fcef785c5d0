!> Neighbour lists for a table of costs, by the costs that remain when each city's potential is taken off.
!>
!> Helsgaun's alpha-nearness would do no better without geometry, and far worse on rows of evenly spaced
!> cities, whose lists it fills with the long edges to the next row.
module pyipt_table_lists
    use pyipt_kinds, only: int64, real64
    use pyipt_distances, only: problem_t, distance, halted
    use pyipt_far_links, only: add_far_links
    use pyipt_sorting, only: sort_by_key
    implicit none (type, external)
    private
    public :: list_from_table

    !> Lists in the making.
    type :: ranking_t
        real(real64), allocatable :: keys(:, :)  !< ascending
        real(real64), allocatable :: worst(:)    !< no key from here on can enter a list
    end type ranking_t

    real(real64), parameter :: above_rounding = 2.0_real64**(-46)  ! as a share of a number

contains

    !> The table is read row by row only, since a column of a large one would miss the cache at each entry.
    !> So each entry is offered to the lists of both its cities.
    subroutine list_from_table(p, potential, far, near, near_cost, status)
        type(problem_t), intent(in) :: p
        real(real64), intent(in) :: potential(p%n)
        integer, intent(in) :: far  !< places for `add_far_links`
        integer, contiguous, intent(out) :: near(:, :)
        integer(int64), contiguous, intent(out) :: near_cost(:, :)  !< reduced, and ascending
        integer, intent(out) :: status
        type(ranking_t) :: r
        real(real64) :: tie, key
        integer :: nodes, m, a, b, i, j

        nodes = p%nodes_per_city
        m = p%n/nodes
        allocate (r%keys(size(near, 1), p%n), r%worst(p%n), source=huge(key), stat=status)
        if (status /= 0) return
        tie = (1 + maxval(p%table(:, 1)))*above_rounding/m
        do a = 1, p%n
            do i = 1, 2
                if (p%fixed(i, a) > 0) call insert(r, near, a, p%fixed(i, a), -huge(key))
            end do
        end do
        do i = 1, m
            if (halted(p)) return
            a = nodes*i
            j = merge(0, i, nodes == 2)  ! half of a symmetric table will do
            do
                j = next_hopeful(m, nodes, p%table(:, i), a, potential, r%worst, j)
                if (j > m) exit
                b = nodes*(j - 1) + 1
                if (any(p%fixed(1:2, a) == b)) cycle
                ! The last term parts equal edges, of which all cities would otherwise list the same few.
                key = p%table(j, i) - potential(a) - potential(b) + tie*modulo(i + j, m)
                call insert(r, near, a, b, key)
                call insert(r, near, b, a, key)
            end do
        end do
        if (far > 0) call add_far_links(p, far, near, status)
        do a = 1, p%n
            do i = 1, size(near, 1)
                near_cost(i, a) = distance(p, a, near(i, a)) - nint(potential(a) + potential(near(i, a)), int64)
            end do
            call sort_by_key(near_cost(:, a), near(:, a))
        end do
    end subroutine list_from_table

    !> The next entry of a's row, after `last`, that may enter a list.
    pure integer function next_hopeful(m, nodes, row, a, potential, worst, last) result(j)
        integer, value :: m, nodes, a, last
        integer(int64), intent(in) :: row(m)
        real(real64), intent(in) :: potential(m*nodes), worst(m*nodes)
        integer :: b

        do j = last + 1, m
            b = nodes*(j - 1) + 1
            if (row(j) - potential(a) - potential(b) < max(worst(a), worst(b))) return
        end do
    end function next_hopeful

    pure subroutine insert(r, near, city, other, key)
        type(ranking_t), intent(inout) :: r
        integer, contiguous, intent(inout) :: near(:, :)
        integer, value :: city, other
        real(real64), value :: key
        integer :: rank

        if (key >= r%worst(city)) return
        do rank = size(near, 1), 2, -1
            if (r%keys(rank - 1, city) <= key) exit
            r%keys(rank, city) = r%keys(rank - 1, city)
            near(rank, city) = near(rank - 1, city)
        end do
        r%keys(rank, city) = key
        near(rank, city) = other
        r%worst(city) = r%keys(size(near, 1), city)
    end subroutine insert

end module pyipt_table_lists
