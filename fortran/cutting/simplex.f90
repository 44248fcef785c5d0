!> The dual simplex method, for variables from 0 to 1 and rows with a least value.
!>
!> It has the two devices that matter most (Koberstein, Comput. Optim. Appl. 41, 185 (2008)): the row that leaves is
!> chosen by steepest edge, and a step moves other variables to their opposite bounds for as long as that gains.
!> With such bounds any basis can be made dual feasible. So it goes on from where it is, whatever has changed.
!>
!> Row i has a slack, variable `n` + i, which is what the row lacks of its least value: 0 or less.
module pyipt_simplex
    use pyipt_kinds, only: int64, real64
    use pyipt_factors, only: factorise
    use pyipt_inverse, only: sparse_t, inverse_t, solve_columns, solve_row, replace_column, update_entries
    use pyipt_memory, only: enlarge
    use pyipt_pivot_row, only: pivot_row_t, allocate_pivot_row, find_pivot_row, choose_entering, take_off, find_places
    use pyipt_pivot_row, only: primal_tolerance, dual_tolerance, unbounded
    use pyipt_stop_flag, only: is_set
    implicit none (type, external)
    private
    public :: programme_t, allocate_programme, take_rows, optimise, unbounded, rise_on_trial
    public :: optimal, beyond_limit, interrupted

    integer, parameter :: optimal = 1, beyond_limit = 2, interrupted = 3  !< an infeasible one is beyond any limit
    real(real64), parameter :: least_weight = 1.0e-4_real64
    ! An entry takes so many times as long to factorise as to solve with. New factors are due when the updates have
    ! cost as much, or are so many that their rounding errors grow.
    integer, parameter :: factorising = 18, most_updates = 150

    type :: programme_t
        integer :: n = 0, m = 0               !< variables without the slacks, and rows
        type(sparse_t) :: rows, columns       !< the first without the slacks
        real(real64), allocatable :: least(:)  !< of each row
        ! By variable:
        real(real64), allocatable :: cost(:), lower(:), upper(:), x(:), reduced(:)
        real(real64), allocatable :: weight(:)  !< of a basic one: the square of the length of its row in the inverse
        real(real64), allocatable :: way(:)     !< in which one that is not basic can move: 1, -1, or else 0
        logical, allocatable :: is_basic(:)
        ! By row of the basis:
        integer, allocatable :: basis(:)
        real(real64), allocatable :: fault(:)   !< the square of its variable's excess over a bound, by the weight
        real(real64) :: value = 0
        integer(int64) :: work = 0
        integer(int64) :: factor_work = 0, burden = 0  !< that of the last factors, and of their updates since
        type(inverse_t) :: f
        logical :: is_factorised = .false.
        real(real64), allocatable :: inverse_row(:)       !< that of the variable that leaves
        type(pivot_row_t) :: pivot_row                    !< likewise
        real(real64), allocatable :: pair(:, :)           !< work, for `solve_columns`
        integer, allocatable :: places(:), candidates(:)  !< work
    end type programme_t

contains

    !> Room for `n` variables and up to `m` rows.
    pure subroutine allocate_programme(n, m, lp, status)
        integer, intent(in) :: n, m
        type(programme_t), intent(out) :: lp
        integer, intent(out) :: status

        lp%n = n
        allocate (lp%least(m), lp%cost(n + m), lp%lower(n + m), lp%upper(n + m), lp%x(n + m), lp%reduced(n + m), &
                  lp%way(n + m), lp%fault(m), lp%inverse_row(m), lp%pair(2, m), source=0.0_real64, stat=status)
        if (status == 0) call allocate_pivot_row(n, m, lp%pivot_row, status)
        if (status == 0) allocate (lp%weight(n + m), source=1.0_real64, stat=status)
        if (status == 0) allocate (lp%is_basic(n + m), lp%basis(m), lp%places(m + 1), lp%candidates(n + m + 1), &
                                   lp%rows%start(m + 1), lp%columns%start(n + m + 2), stat=status)
    end subroutine allocate_programme

    !> The caller has set `m` and the `rows`, with their `least` values and their slacks' `lower` and `is_basic`.
    pure subroutine take_rows(lp, status)
        type(programme_t), intent(inout) :: lp
        integer, intent(out) :: status
        integer :: total, i, at, j

        total = lp%rows%start(lp%m + 1) - 1
        call enlarge(lp%columns%place, total + lp%m, status)
        if (status == 0) call enlarge(lp%columns%value, total + lp%m, status)
        if (status /= 0) return
        associate (start => lp%columns%start)
            start(:2) = 1
            start(3:lp%n + 2) = 0
            do at = 1, total
                start(lp%rows%place(at) + 2) = start(lp%rows%place(at) + 2) + 1
            end do
            do j = 3, lp%n + 1
                start(j) = start(j) + start(j - 1)
            end do
            do i = 1, lp%m
                do at = lp%rows%start(i), lp%rows%start(i + 1) - 1
                    j = lp%rows%place(at) + 1
                    lp%columns%place(start(j)) = i
                    lp%columns%value(start(j)) = lp%rows%value(at)
                    start(j) = start(j) + 1
                end do
                lp%columns%place(total + i) = i
                lp%columns%value(total + i) = 1
                start(lp%n + i + 1) = total + i + 1
            end do
        end associate
        lp%is_factorised = .false.
        lp%work = lp%work + 4*int(total, int64)
    end subroutine take_rows

    !> Step until the solution is optimal, its value exceeds `limit`, or the work reaches `most_work`.
    subroutine optimise(lp, limit, most_work, halt, outcome, status)
        type(programme_t), intent(inout) :: lp
        real(real64), value :: limit
        integer(int64), value :: most_work
        integer, target, intent(in) :: halt
        integer, intent(out) :: outcome, status

        status = 0
        if (lp%is_factorised) call find_solution(lp)
        outcome = 0
        do while (outcome == 0 .and. status == 0)
            if (.not. lp%is_factorised .or. lp%f%updates >= most_updates .or. &
                lp%burden > factorising*lp%factor_work) call refresh(lp, status)
            if (status == 0) call iterate(lp, limit, outcome, status)
            if (outcome == 0 .and. (lp%work >= most_work .or. is_set(halt))) outcome = interrupted
        end do
    end subroutine optimise

    !> By how much so many steps raise the value once variable `j` is fixed. All is as before afterwards.
    subroutine rise_on_trial(lp, j, fixed, steps, limit, rise, status)
        type(programme_t), intent(inout) :: lp
        integer, value :: j, steps
        real(real64), value :: fixed, limit
        real(real64), intent(out) :: rise
        integer, intent(out) :: status
        real(real64), allocatable :: held(:, :), fault(:)
        integer, allocatable :: basis(:)
        integer(int64) :: burden
        real(real64) :: value
        integer :: all, updates, step, outcome, row

        all = lp%n + lp%m
        rise = 0
        allocate (held(all, 4), fault(lp%m), basis(lp%m), stat=status)
        if (status /= 0) return
        held(:, 1) = lp%x(:all)
        held(:, 2) = lp%reduced(:all)
        held(:, 3) = lp%weight(:all)
        held(:, 4) = lp%way(:all)
        fault(:) = lp%fault(:lp%m)
        basis(:) = lp%basis(:lp%m)
        value = lp%value
        burden = lp%burden
        updates = lp%f%updates
        lp%lower(j) = fixed
        lp%upper(j) = fixed
        call note_fault(lp, findloc(basis, j, 1))
        outcome = 0
        do step = 1, steps
            if (outcome == 0 .and. status == 0) call iterate(lp, limit, outcome, status)
        end do
        rise = merge(limit, min(lp%value, limit), outcome == beyond_limit) - value
        lp%lower(j) = 0
        lp%upper(j) = 1
        do row = 1, lp%m
            lp%is_basic(lp%basis(row)) = .false.
        end do
        do row = 1, lp%m
            lp%is_basic(basis(row)) = .true.
        end do
        lp%x(:all) = held(:, 1)
        lp%reduced(:all) = held(:, 2)
        lp%weight(:all) = held(:, 3)
        lp%way(:all) = held(:, 4)
        lp%fault(:lp%m) = fault
        lp%basis(:lp%m) = basis
        lp%value = value
        lp%burden = burden
        lp%f%updates = updates
        lp%work = lp%work + 2*all
    end subroutine rise_on_trial

    !> New factors, and from them the reduced costs and the solution.
    subroutine refresh(lp, status)
        type(programme_t), intent(inout) :: lp
        integer, intent(out) :: status
        real(real64) :: squares
        integer :: count, j, i

        count = 0
        do j = 1, lp%n
            lp%candidates(count + 1) = j
            count = count + merge(1, 0, lp%is_basic(j))
        end do
        do i = 1, lp%m
            lp%basis(i) = merge(lp%n + i, 0, lp%is_basic(lp%n + i))
        end do
        call factorise(lp%columns, lp%candidates(:count), lp%basis(:lp%m), lp%f, lp%factor_work, status)
        if (status /= 0) return
        lp%is_factorised = .true.
        lp%burden = 0
        lp%work = lp%work + factorising*lp%factor_work
        lp%is_basic(:lp%n + lp%m) = .false.
        do i = 1, lp%m
            if (lp%basis(i) == 0) lp%basis(i) = lp%n + i
            lp%is_basic(lp%basis(i)) = .true.
            lp%inverse_row(i) = lp%cost(lp%basis(i))
        end do
        call solve_row(lp%f, lp%m, lp%inverse_row)
        call find_pivot_row(lp%rows, lp%m, lp%inverse_row, lp%places, lp%pivot_row, squares, lp%work)
        lp%reduced(:lp%n + lp%m) = lp%cost(:lp%n + lp%m)
        call take_off(lp%pivot_row, 1.0_real64, lp%reduced)
        call find_solution(lp)
    end subroutine refresh

    !> Put each variable that is not basic at the bound that its reduced cost favours, and solve for the others.
    subroutine find_solution(lp)
        type(programme_t), intent(inout) :: lp
        integer :: j, i
        logical :: is_high

        lp%pair(1, :lp%m) = lp%least(:lp%m)
        lp%pair(2, :lp%m) = 0
        do j = 1, lp%n
            ! One whose reduced cost is about 0 stays where it was.
            is_high = lp%reduced(j) < (20*lp%x(j) - 10)*dual_tolerance
            lp%x(j) = merge(lp%upper(j), lp%lower(j), is_high)
            lp%way(j) = (lp%upper(j) - lp%lower(j))*(1 - 2*lp%x(j))
        end do
        do j = lp%n + 1, lp%n + lp%m
            lp%x(j) = 0
            lp%way(j) = max(lp%lower(j), -1.0_real64)
        end do
        do i = 1, lp%m
            lp%x(lp%basis(i)) = 0
            lp%way(lp%basis(i)) = 0
        end do
        do j = 1, lp%n
            if (lp%x(j) > 0) call add_column(lp, j, -1.0_real64)
        end do
        call solve_columns(lp%f, lp%m, lp%pair)
        do i = 1, lp%m
            lp%x(lp%basis(i)) = lp%pair(1, i)
            call note_fault(lp, i)
        end do
        lp%value = dot_product(lp%cost(:lp%n), lp%x(:lp%n))
        lp%work = lp%work + 6*(lp%n + lp%m)
    end subroutine find_solution

    !> To the first of the `pair`.
    pure subroutine add_column(lp, j, times)
        type(programme_t), intent(inout) :: lp
        integer, value :: j
        real(real64), value :: times
        integer :: at

        !GCC$ novector
        do at = lp%columns%start(j), lp%columns%start(j + 1) - 1
            lp%pair(1, lp%columns%place(at)) = lp%pair(1, lp%columns%place(at)) + times*lp%columns%value(at)
        end do
    end subroutine add_column

    pure subroutine note_fault(lp, row)
        type(programme_t), intent(inout) :: lp
        integer, value :: row
        integer :: j

        j = lp%basis(row)
        lp%fault(row) = max(max(lp%lower(j) - lp%x(j), lp%x(j) - lp%upper(j)) - primal_tolerance, 0.0_real64)**2 &
                        /lp%weight(j)
    end subroutine note_fault

    !> One step. `outcome` stays 0 unless there is none to be made.
    subroutine iterate(lp, limit, outcome, status)
        type(programme_t), intent(inout) :: lp
        real(real64), value :: limit
        integer, intent(inout) :: outcome
        integer, intent(out) :: status
        real(real64) :: bound, excess, weight
        integer :: row, leaving, entering, flips

        status = 0
        row = greatest(lp%m, lp%fault)
        if (row == 0) outcome = optimal
        if (.not. lp%value <= limit) outcome = beyond_limit
        if (outcome /= 0) return
        leaving = lp%basis(row)
        bound = merge(lp%upper(leaving), lp%lower(leaving), lp%x(leaving) > lp%upper(leaving))
        excess = lp%x(leaving) - bound
        lp%inverse_row(:lp%m) = 0
        lp%inverse_row(row) = 1
        call solve_row(lp%f, lp%m, lp%inverse_row)
        call find_pivot_row(lp%rows, lp%m, lp%inverse_row, lp%places, lp%pivot_row, weight, lp%work)
        lp%weight(leaving) = weight
        call choose_entering(lp%pivot_row, excess, lp%reduced, lp%lower, lp%upper, lp%way, lp%candidates, entering, &
                             flips)
        if (entering == 0) then
            outcome = beyond_limit
            return
        end if
        if (flips > 0) call flip(lp, lp%candidates(:flips))
        call exchange(lp, row, lp%pivot_row%variable(entering), lp%pivot_row%value(entering), bound, status)
        lp%burden = lp%burden + update_entries(lp%f)
        lp%work = lp%work + 2*(update_entries(lp%f) + lp%f%operations%count) + 8*lp%m
    end subroutine iterate

    !> The place of the greatest element, or 0 if none is positive.
    pure integer function greatest(m, v) result(place)
        integer, value :: m
        real(real64), intent(in) :: v(m)
        integer, parameter :: block = 16  ! whose elements are compared without a branch
        real(real64) :: most, own(2)
        integer :: first, best, i

        most = 0
        best = 1
        do first = 1, m - block, block
            own = v(first:first + 1)
            do i = first + 2, first + block - 2, 2
                own = max(own, v(i:i + 1))
            end do
            best = merge(first, best, max(own(1), own(2)) > most)
            most = max(most, own(1), own(2))
        end do
        if (maxval(v(first:)) > most) best = first
        place = best - 1 + maxloc(v(best:min(best + block - 1, m)), 1)
        if (.not. v(place) > 0) place = 0
    end function greatest

    !> Move these variables to their other bounds.
    pure subroutine flip(lp, variables)
        type(programme_t), intent(inout) :: lp
        integer, contiguous, intent(in) :: variables(:)
        integer :: i, j, count

        lp%pair(:, :lp%m) = 0
        do i = 1, size(variables)
            j = variables(i)
            call add_column(lp, j, -lp%way(j))
            lp%x(j) = lp%x(j) - lp%way(j)
            lp%value = lp%value - lp%way(j)*lp%reduced(j)
        end do
        call solve_columns(lp%f, lp%m, lp%pair)
        call find_places(2, lp%m, lp%pair, lp%places, count)
        do i = 1, count
            j = lp%basis(lp%places(i))
            lp%x(j) = lp%x(j) - lp%pair(1, lp%places(i))
            call note_fault(lp, lp%places(i))
        end do
    end subroutine flip

    !> The variable of `row` leaves the basis at its `bound`.
    pure subroutine exchange(lp, row, entering, expected, bound, status)
        type(programme_t), intent(inout) :: lp
        integer, value :: row, entering
        real(real64), value :: expected  !< the pivot, as the row has it
        real(real64), value :: bound
        integer, intent(out) :: status
        real(real64) :: pivot, step, ratio, weight
        integer :: leaving, count, i, j, at

        status = 0
        do i = 1, lp%m
            lp%pair(1, i) = 0
            lp%pair(2, i) = lp%inverse_row(i)
        end do
        call add_column(lp, entering, 1.0_real64)
        call solve_columns(lp%f, lp%m, lp%pair)
        pivot = lp%pair(1, row)
        if (.not. abs(pivot - expected) < 0.01_real64*abs(pivot)) then  ! rounding errors have grown
            lp%is_factorised = .false.
            return
        end if
        call find_places(2, lp%m, lp%pair, lp%places, count)
        leaving = lp%basis(row)
        weight = lp%weight(leaving)
        step = (lp%x(leaving) - bound)/pivot
        do i = 1, count
            at = lp%places(i)
            j = lp%basis(at)
            ratio = lp%pair(1, at)/pivot
            lp%x(j) = lp%x(j) - step*lp%pair(1, at)
            lp%weight(j) = max(lp%weight(j) + ratio*(ratio*weight - 2*lp%pair(2, at)), least_weight)
            call note_fault(lp, at)
        end do
        lp%value = lp%value + step*lp%reduced(entering)
        lp%x(leaving) = bound
        lp%way(leaving) = merge(1, -1, bound < lp%upper(leaving))*min(lp%upper(leaving) - lp%lower(leaving), 1.0_real64)
        lp%is_basic(leaving) = .false.
        lp%x(entering) = lp%x(entering) + step
        lp%way(entering) = 0
        lp%weight(entering) = max(weight/pivot**2, least_weight)
        lp%is_basic(entering) = .true.
        lp%basis(row) = entering
        call note_fault(lp, row)
        call take_off(lp%pivot_row, lp%reduced(entering)/expected, lp%reduced)
        call replace_column(lp%f, row, lp%pair, lp%places(:count), status)
    end subroutine exchange

end module pyipt_simplex
