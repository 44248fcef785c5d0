!> Neighbour lists for a table of costs, by one of two measures.
!>
!> An edge's reduced cost is what remains when the potentials of its cities are taken off. Its alpha-nearness
!> (Helsgaun, Eur. J. Oper. Res. 126, 106 (2000)) is that less the dearest edge on the spanning tree's path between
!> them: what it would add to the tree. The first measure never looks out of a cluster. The second does, but on
!> rows of evenly spaced cities it fills the lists with the long edges to the next row. So a search needs both.
module pyipt_table_lists
    use pyipt_kinds, only: int64, real64
    use pyipt_distances, only: problem_t, distance, halted
    use pyipt_graph_lists, only: list_from_graph
    use pyipt_linkage, only: heights_from
    use pyipt_sorting, only: sort_by_key
    implicit none (type, external)
    private
    public :: list_from_table

    !> Lists in the making. The last bits of a key name the other city, so a list needs nothing but its keys. Costs
    !> leave these bits free, since a tour's sum of them must not overflow.
    type :: ranking_t
        real(real64), allocatable :: keys(:, :)  !< ascending
        real(real64), allocatable :: worst(:)    !< the last of each list
        integer(int64) :: last_bits
        real(real64) :: tie                      !< see `offer_row`
    end type ranking_t

    real(real64), parameter :: above_rounding = 2.0_real64**(-46)  ! as a share of a number
    integer, parameter :: batch = 32  ! of a row's entries, which are sieved without a branch; then the sieve tightens

contains

    !> The table is read row by row only, since a column of a large one would miss the cache at each entry.
    !> So each entry is offered to the lists of both its cities.
    subroutine list_from_table(p, potential, kept, near, near_cost, status, order, heights)
        type(problem_t), intent(in) :: p
        real(real64), intent(in) :: potential(p%n)
        integer, intent(in) :: kept  !< so many cities at the head of each list stay in it; fixed partners among them
        integer, contiguous, intent(inout) :: near(:, :)
        integer(int64), contiguous, intent(out) :: near_cost(:, :)  !< in the measure of the lists, ascending
        integer, intent(out) :: status
        integer, contiguous, intent(in), optional :: order(:)  !< these two, from `find_linkage`, ask for alpha-nearness
        real(real64), contiguous, intent(in), optional :: heights(:)
        type(ranking_t) :: r
        real(real64), allocatable :: height(:)
        integer, allocatable :: place(:)
        integer :: nodes, m, a, i

        if (p%has_arcs) then
            call list_from_graph(p, potential, kept, near, near_cost, status, order, heights)
            return
        end if
        nodes = p%nodes_per_city
        m = p%n/nodes
        allocate (r%keys(size(near, 1), p%n), r%worst(p%n), source=huge(r%tie), stat=status)
        if (status == 0) allocate (height(m), source=0.0_real64, stat=status)
        if (status == 0) allocate (place(m), stat=status)
        if (status /= 0) return
        r%tie = (1 + maxval(p%table(:, 1)))*above_rounding/m
        r%last_bits = maskr(bit_size(m) - leadz(m - 1), int64)
        do i = 1, merge(m, 0, present(order))
            place(order(i)) = i
        end do
        do i = 1, m
            if (halted(p)) return
            if (present(order)) call heights_from(order, heights, place(i), height)
            call offer_row(m, nodes, size(near, 1), i, p%table(:, i), height, potential, r%tie, r%last_bits, r%keys, &
                           r%worst)
        end do
        do a = 1, p%n
            call complete(p, r, a, kept, near(:, a), near_cost(:, a))
            if (present(order)) cycle
            do i = 1, size(near, 1)
                near_cost(i, a) = distance(p, a, near(i, a)) - nint(potential(a) + potential(near(i, a)), int64)
            end do
            call sort_by_key(near_cost(:, a), near(:, a))
        end do
    end subroutine list_from_table

    !> The sum of two cities' numbers, round a circle, names each to the other. It also parts equal edges, of which all
    !> cities would otherwise list the same few; `tie` lifts it above the rounding errors of keys near 0.
    pure subroutine offer_row(m, nodes, k, i, row, height, potential, tie, last_bits, keys, worst)
        integer, value :: m, nodes, k, i
        integer(int64), intent(in) :: row(m)
        real(real64), intent(in) :: height(m), potential(nodes, m)
        real(real64), value :: tie
        integer(int64), value :: last_bits
        real(real64), intent(inout) :: keys(k, nodes, m), worst(nodes, m)
        real(real64) :: own, key, hopeful(batch + 1)
        integer(int64) :: name
        integer :: others(batch + 1), first, count, j, at

        own = potential(nodes, i)
        do first = merge(1, i + 1, nodes == 2), m, batch  ! half of a symmetric table will do
            count = 0
            do j = first, min(first + batch - 1, m)
                key = row(j) - own - potential(1, j) - height(j)
                hopeful(count + 1) = key
                others(count + 1) = j
                count = count + merge(1, 0, key < max(worst(nodes, i), worst(1, j)))
            end do
            do at = 1, count
                j = others(at)
                name = i + j - merge(m + 2, 2, i + j > m + 1)
                key = transfer(ior(iand(transfer(hopeful(at) + tie*(name + 1), name), not(last_bits)), name), key)
                call insert(k, key, keys(:, nodes, i), worst(nodes, i))
                call insert(k, key, keys(:, 1, j), worst(1, j))
            end do
        end do
    end subroutine offer_row

    !> Without a branch, since the key's place cannot be foreseen. It may have none.
    pure subroutine insert(k, key, keys, worst)
        integer, value :: k
        real(real64), value :: key
        real(real64), intent(inout) :: keys(k)
        real(real64), intent(out) :: worst
        real(real64) :: entering, old
        integer :: rank

        entering = key
        worst = key
        !GCC$ novector
        do rank = 1, k
            old = keys(rank)
            worst = min(old, entering)
            keys(rank) = worst
            entering = max(old, key)
        end do
    end subroutine insert

    !> A node's list: the `kept` nodes or else the fixed partners, and then the others by their keys.
    pure subroutine complete(p, r, a, kept, near, alphas)
        type(problem_t), intent(in) :: p
        type(ranking_t), intent(in) :: r
        integer, value :: a, kept
        integer, contiguous, intent(inout) :: near(:)
        integer(int64), contiguous, intent(out) :: alphas(:)  !< -1 for those that come first
        integer :: nodes, m, first, filled, rank, city, b

        nodes = p%nodes_per_city
        m = p%n/nodes
        first = kept
        if (kept == 0) first = min(count(p%fixed(1:2, a) > 0), size(near))
        if (kept == 0) near(:first) = p%fixed(:first, a)
        alphas(:first) = -1
        filled = first
        do rank = 1, size(near)
            if (filled == size(near)) return
            city = int(iand(transfer(r%keys(rank, a), r%last_bits), r%last_bits)) - shiftr(a - 1, nodes - 1)
            b = nodes*(city + merge(m, 0, city < 0)) + 1 + iand(a, nodes - 1)
            if (any(near(:first) == b)) cycle
            filled = filled + 1
            near(filled) = b
            alphas(filled) = int(max(r%keys(rank, a), 0.0_real64), int64)
        end do
    end subroutine complete

end module pyipt_table_lists
