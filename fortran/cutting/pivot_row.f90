!> The row of the simplex tableau that belongs to the leaving variable, and the ratio test along it.
!>
!> In the many steps of a first programme it has few entries, so only those are listed and looked at.
module pyipt_pivot_row
    use pyipt_kinds, only: int64, real64
    use pyipt_inverse, only: sparse_t, negligible
    implicit none (type, external)
    private
    public :: pivot_row_t, allocate_pivot_row, find_pivot_row, choose_entering, take_off, find_places
    public :: primal_tolerance, dual_tolerance, unbounded

    real(real64), parameter :: unbounded = 1.0e30_real64
    ! The entries are small integers, and the caller scales the costs to about 1.
    real(real64), parameter :: primal_tolerance = 1.0e-7_real64, dual_tolerance = 1.0e-9_real64
    real(real64), parameter :: least_pivot = 1.0e-6_real64

    type :: pivot_row_t
        integer :: count = 0
        integer, allocatable :: variable(:)
        real(real64), allocatable :: value(:)
        real(real64), allocatable :: total(:)  !< work, all 0: by variable
    end type pivot_row_t

contains

    !> For `n` variables and `m` slacks.
    pure subroutine allocate_pivot_row(n, m, r, status)
        integer, intent(in) :: n, m
        type(pivot_row_t), intent(out) :: r
        integer, intent(out) :: status

        allocate (r%variable(n + m + 1), r%value(n + m + 1), stat=status)
        if (status == 0) allocate (r%total(n), source=0.0_real64, stat=status)
    end subroutine allocate_pivot_row

    !> List where the first row of `v` is not zero.
    pure subroutine find_places(rows, m, v, places, count)
        integer, value :: rows, m
        real(real64), intent(in) :: v(rows, m)
        integer, intent(out) :: places(m + 1), count
        integer :: i

        count = 0
        do i = 1, m
            places(count + 1) = i
            count = count + merge(1, 0, abs(v(1, i)) > negligible)
        end do
    end subroutine find_places

    !> The sum of the `rows`, each `times` its multiple. `squares` is the sum of the multiples' squares.
    pure subroutine find_pivot_row(rows, m, times, places, r, squares, work)
        type(sparse_t), intent(in) :: rows
        integer, value :: m
        real(real64), intent(in) :: times(m)
        integer, intent(out) :: places(m + 1)  !< work
        type(pivot_row_t), intent(inout) :: r
        real(real64), intent(out) :: squares
        integer(int64), intent(inout) :: work
        integer :: n, used, entries

        n = size(r%total)
        call find_places(1, m, times, places, used)
        call add_rows(used, places, times, rows%start, rows%place, rows%value, r%total, squares, entries)
        r%variable(:used) = n + places(:used)
        r%value(:used) = times(places(:used))
        r%count = used
        if (2*entries < n) then
            call collect_from_rows(used, places, rows%start, rows%place, r%total, r%variable, r%value, r%count)
        else
            call collect(n, r%total, r%variable, r%value, r%count)
        end if
        work = work + entries + min(entries, n/2) + 2*r%count
    end subroutine find_pivot_row

    pure subroutine add_rows(used, places, times, start, place, value, total, squares, entries)
        integer, value :: used
        integer, intent(in) :: places(used)
        integer, contiguous, intent(in) :: start(:), place(:)
        real(real64), contiguous, intent(in) :: times(:), value(:)
        real(real64), contiguous, intent(inout) :: total(:)
        real(real64), intent(out) :: squares
        integer, intent(out) :: entries
        real(real64) :: own
        integer :: i, at

        squares = 0
        entries = 0
        do i = 1, used
            own = times(places(i))
            squares = squares + own**2
            entries = entries + start(places(i) + 1) - start(places(i))
            !GCC$ novector
            do at = start(places(i)), start(places(i) + 1) - 1
                total(place(at)) = total(place(at)) + own*value(at)
            end do
        end do
    end subroutine add_rows

    !> Move what is not zero from `total` to the end of the list.
    pure subroutine collect(n, total, variable, value, count)
        integer, value :: n
        real(real64), intent(inout) :: total(n)
        integer, contiguous, intent(inout) :: variable(:)
        real(real64), contiguous, intent(inout) :: value(:)
        integer, intent(inout) :: count
        integer :: j, filled

        filled = count
        !GCC$ unroll 4
        do j = 1, n
            variable(filled + 1) = j
            filled = filled + merge(1, 0, abs(total(j)) > negligible)
        end do
        do j = count + 1, filled
            value(j) = total(variable(j))
        end do
        total = 0
        count = filled
    end subroutine collect

    !> The same by a second walk along the rows. It has cleared an entry when it comes to that again.
    pure subroutine collect_from_rows(used, places, start, place, total, variable, value, count)
        integer, value :: used
        integer, intent(in) :: places(used)
        integer, contiguous, intent(in) :: start(:), place(:)
        real(real64), contiguous, intent(inout) :: total(:), value(:)
        integer, contiguous, intent(inout) :: variable(:)
        integer, intent(inout) :: count
        integer :: i, at, filled

        filled = count
        do i = 1, used
            do at = start(places(i)), start(places(i) + 1) - 1
                variable(filled + 1) = place(at)
                value(filled + 1) = total(place(at))
                filled = filled + merge(1, 0, abs(total(place(at))) > negligible)
                total(place(at)) = 0
            end do
        end do
        count = filled
    end subroutine collect_from_rows

    !> Take the row so many `times` off the `reduced` costs.
    pure subroutine take_off(r, times, reduced)
        type(pivot_row_t), intent(in) :: r
        real(real64), value :: times
        real(real64), contiguous, intent(inout) :: reduced(:)
        integer :: i

        !GCC$ novector
        do i = 1, r%count
            reduced(r%variable(i)) = reduced(r%variable(i)) - times*r%value(i)
        end do
    end subroutine take_off

    !> The ratio test. `entering` is a place in the row, or 0 if no variable can take up the `excess`. The first so many
    !> `candidates` are variables that have had their `way` turned, and are to be flipped.
    !>
    !> As with Harris, variables whose reduced costs reach 0 at nearly the same time form a group, and the one with the
    !> largest pivot stands for it.
    pure subroutine choose_entering(r, excess, reduced, lower, upper, way, candidates, entering, flips)
        type(pivot_row_t), intent(in) :: r
        real(real64), value :: excess
        real(real64), contiguous, intent(in) :: reduced(:), lower(:), upper(:)
        real(real64), contiguous, intent(inout) :: way(:)
        integer, contiguous, intent(out) :: candidates(:)
        integer, intent(out) :: entering, flips
        real(real64) :: side, slope, step, largest, pivot
        integer :: count, grouped, i, at, j

        side = sign(1.0_real64, excess)
        slope = abs(excess)
        flips = 0
        do
            call find_step(r%count, side, r%variable, r%value, way, reduced, step, candidates(flips + 1:), count)
            grouped = flips
            largest = 0
            entering = 0
            do i = flips + 1, flips + count
                at = candidates(i)
                j = r%variable(at)
                pivot = abs(r%value(at))
                if (way(j)*reduced(j) > step*pivot) cycle
                grouped = grouped + 1
                candidates(grouped) = j
                slope = slope - pivot*(upper(j) - lower(j))
                if (pivot > largest) entering = at
                largest = max(largest, pivot)
            end do
            if (slope <= primal_tolerance .or. entering == 0) exit
            do i = flips + 1, grouped
                way(candidates(i)) = -way(candidates(i))
            end do
            flips = grouped
        end do
    end subroutine choose_entering

    !> The longest `step` after which no reduced cost has the wrong sign by more than the tolerance, and some places
    !> among which are all whose sign it changes. Few pass the first test, so its branch is foreseen.
    pure subroutine find_step(entries, side, variable, value, way, reduced, step, candidates, count)
        integer, value :: entries
        real(real64), value :: side
        integer, intent(in) :: variable(entries)
        real(real64), intent(in) :: value(entries)
        real(real64), contiguous, intent(in) :: way(:), reduced(:)
        real(real64), intent(out) :: step
        integer, contiguous, intent(out) :: candidates(:)
        integer, intent(out) :: count
        real(real64) :: signed, pivot, room
        integer :: at, j

        signed = side*unbounded
        count = 0
        !GCC$ unroll 4
        do at = 1, entries
            j = variable(at)
            if (way(j)*(signed*value(at) - reduced(j)) <= 0) cycle
            pivot = side*way(j)*value(at)
            if (.not. pivot > least_pivot) cycle
            count = count + 1
            candidates(count) = at
            room = max(way(j)*reduced(j), 0.0_real64)*(1 + 4*epsilon(step)) + dual_tolerance
            signed = side*min(abs(signed), room/pivot)
        end do
        step = abs(signed)
    end subroutine find_step

end module pyipt_pivot_row
