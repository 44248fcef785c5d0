!> Cuts as rows of a linear programme whose columns are edges.
!>
!> For each city of a small handle or domino, the row has that city's equation, "two edges meet here", taken
!> off. It then counts the edges within the set, which are fewer than those that leave it.
module pyipt_cut_rows
    use pyipt_kinds, only: int64, real64
    use pyipt_adjacency, only: adjacency_t, arrange
    use pyipt_cuts, only: after_set, least_count, paint, set_size
    implicit none (type, external)
    private
    public :: write_rows, measure_slacks, charge_edges, restore_equations, is_small

    integer, parameter :: small_cities = 6  ! from about here on, a set holds more columns than leave it

    type :: row_t
        type(adjacency_t) :: g
        integer :: least = 0                !< the right-hand side
        integer :: length = 0
        integer, allocatable :: edges(:)    !< the first `length` are in the row
        integer, allocatable :: values(:)   !< their coefficients
        integer, allocatable :: place(:)    !< work: each edge's among `edges`, or 0
        logical, allocatable :: odd(:)      !< work: by place, whether the edge counts 1 more
        integer, allocatable :: part(:)     !< work: each city's set, or 0
    end type row_t

contains

    pure logical function is_small(cities)
        integer, value :: cities
        is_small = cities <= small_cities
    end function is_small

    !> The rows in compressed form, counted from 0 as HiGHS wants them. If the last of `starts` exceeds the room
    !> in `columns`, the caller must try again with more.
    pure subroutine write_rows(n, ends, words, starts, columns, values, least, status)
        integer, intent(in) :: n
        integer, contiguous, intent(in) :: ends(:, :), words(:)
        integer, contiguous, intent(out) :: starts(:), columns(:), least(:)
        real(real64), contiguous, intent(out) :: values(:)
        integer, intent(out) :: status
        type(row_t) :: row
        integer :: cut, at

        call prepare(n, ends, row, status)
        if (status /= 0) return
        at = 1
        starts(1) = 0
        do cut = 1, size(least)
            call expand(words, at, row)
            least(cut) = row%least
            starts(cut + 1) = starts(cut) + min(row%length, huge(at) - starts(cut))
            if (starts(cut + 1) > size(columns)) cycle
            columns(starts(cut) + 1:starts(cut + 1)) = row%edges(:row%length) - 1
            values(starts(cut) + 1:starts(cut + 1)) = row%values(:row%length)
        end do
    end subroutine write_rows

    !> By how much each cut holds for the weights `x`, which sum to 2 at each city; negative if it is violated.
    pure subroutine measure_slacks(n, ends, x, words, slacks, status)
        integer, intent(in) :: n
        integer, contiguous, intent(in) :: ends(:, :), words(:)
        real(real64), contiguous, intent(in) :: x(:)
        real(real64), contiguous, intent(out) :: slacks(:)
        integer, intent(out) :: status
        type(row_t) :: row
        integer :: cut, at, i

        call prepare(n, ends, row, status)
        if (status /= 0) return
        at = 1
        do cut = 1, size(slacks)
            call expand(words, at, row)
            slacks(cut) = -row%least
            do i = 1, row%length
                slacks(cut) = slacks(cut) + row%values(i)*x(row%edges(i))
            end do
        end do
    end subroutine measure_slacks

    !> Take each row, times its dual value, off the `costs` of the edges.
    pure subroutine charge_edges(n, ends, words, duals, costs, status)
        integer, intent(in) :: n
        integer, contiguous, intent(in) :: ends(:, :), words(:)
        integer(int64), contiguous, intent(in) :: duals(:)
        integer(int64), contiguous, intent(inout) :: costs(:)
        integer, intent(out) :: status
        type(row_t) :: row
        integer :: cut, at, i

        call prepare(n, ends, row, status)
        if (status /= 0) return
        at = 1
        do cut = 1, size(duals)
            call expand(words, at, row)
            do i = 1, row%length
                costs(row%edges(i)) = costs(row%edges(i)) - row%values(i)*duals(cut)
            end do
        end do
    end subroutine charge_edges

    !> Turn dual values for these rows into ones for the cuts as they are defined, with no equation taken off.
    pure subroutine restore_equations(words, cut_duals, city_duals)
        integer, contiguous, intent(in) :: words(:)
        integer(int64), contiguous, intent(in) :: cut_duals(:)
        integer(int64), contiguous, intent(inout) :: city_duals(:)
        integer :: cut, at, set, number, cities, run

        set = 1
        cities = 0
        do cut = 1, size(cut_duals)
            at = set
            set = at + 2
            do number = 0, 2*words(at + 1)
                if (number == 0) cities = set_size(words, set)
                if (btest(number, 0)) cities = set_size(words, set) + set_size(words, after_set(words, set))
                do run = set + 1, set + 2*words(set), 2
                    if (.not. is_small(cities)) exit
                    city_duals(words(run):words(run + 1)) = city_duals(words(run):words(run + 1)) - cut_duals(cut)
                end do
                set = after_set(words, set)
            end do
        end do
    end subroutine restore_equations

    pure subroutine prepare(n, ends, row, status)
        integer, intent(in) :: n
        integer, contiguous, intent(in) :: ends(:, :)
        type(row_t), intent(out) :: row
        integer, intent(out) :: status
        integer :: m

        m = size(ends, 2)
        call arrange(n, ends, row%g, status)
        if (status == 0) allocate (row%edges(m), row%values(m), row%place(m), row%part(n), source=0, stat=status)
        if (status == 0) allocate (row%odd(m), stat=status)
    end subroutine prepare

    !> The row of the cut at the word `at`, which moves on to the next cut.
    pure subroutine expand(words, at, row)
        integer, contiguous, intent(in) :: words(:)
        integer, intent(inout) :: at
        type(row_t), intent(inout) :: row
        integer :: domino, a, b, cities, i, found, value

        row%length = 0
        row%least = least_count(words(at + 1))
        b = at + 2
        cities = set_size(words, b)
        if (is_small(cities)) row%least = row%least - 2*cities
        call paint(words, b, 1, row%part)
        call count_set(words, b, .true., is_small(cities), row)
        call paint(words, b, 0, row%part)
        do domino = 1, words(at + 1)
            a = after_set(words, b)
            b = after_set(words, a)
            cities = set_size(words, a) + set_size(words, b)
            if (is_small(cities)) row%least = row%least - 2*cities
            call paint(words, a, 1, row%part)
            call paint(words, b, 2, row%part)
            call count_set(words, a, .false., is_small(cities), row)
            call count_set(words, b, .false., is_small(cities), row)
            call paint(words, a, 0, row%part)
            call paint(words, b, 0, row%part)
        end do
        at = at + words(at)
        found = row%length
        row%length = 0
        do i = 1, found
            row%place(row%edges(i)) = 0
            value = row%values(i) + merge(1, 0, row%odd(i))
            if (value == 0) cycle
            row%length = row%length + 1
            row%edges(row%length) = row%edges(i)
            row%values(row%length) = value
        end do
    end subroutine expand

    !> Add what the edges at the cities of one set count, as seen from that set.
    pure subroutine count_set(words, at, is_handle, small, row)
        integer, contiguous, intent(in) :: words(:)
        integer, value :: at
        logical, value :: is_handle, small
        type(row_t), intent(inout) :: row
        integer :: run, v, i, own, far, value
        logical :: odd

        do run = at + 1, at + 2*words(at), 2
            own = row%part(words(run))
            do v = words(run), words(run + 1)
                if (.not. small .and. row%g%lowest(v) >= words(run) .and. row%g%highest(v) <= words(run + 1)) cycle
                do i = row%g%first(v), row%g%first(v + 1) - 1
                    far = row%part(row%g%other(i))
                    odd = merge(far == 0, far > own, is_handle)  ! an edge from A to B is counted from A
                    value = merge(1, 0, .not. is_handle .and. (far == 0 .or. odd)) - merge(1, 0, small)
                    if (odd .or. value /= 0) call add(row, row%g%edge(i), value, odd)
                end do
            end do
        end do
    end subroutine count_set

    pure subroutine add(row, edge, value, odd)
        type(row_t), intent(inout) :: row
        integer, value :: edge, value
        logical, value :: odd
        integer :: place

        place = row%place(edge)
        if (place == 0) then
            row%length = row%length + 1
            row%place(edge) = row%length
            row%edges(row%length) = edge
            row%values(row%length) = value
            row%odd(row%length) = odd
        else
            row%values(place) = row%values(place) + value
            row%odd(place) = row%odd(place) .neqv. odd
        end if
    end subroutine add

end module pyipt_cut_rows
