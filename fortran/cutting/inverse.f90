!> The inverse of the simplex method's basis, as a product of simple factors.
!>
!> First come the operations of a Gaussian elimination, each of which takes a multiple of one element off another.
!> They are so few that to do them all is quicker than to ask which can be skipped. Then each element is scaled.
!> Last come the updates: one for each column that has since entered the basis.
module pyipt_inverse
    use pyipt_kinds, only: real64
    use pyipt_memory, only: enlarge
    implicit none (type, external)
    private
    public :: sparse_t, operations_t, inverse_t, make_room, add_operation, solve_columns, solve_row, replace_column
    public :: update_entries, negligible

    real(real64), parameter :: negligible = 1.0e-11_real64  !< what is left of a number that has cancelled

    !> A matrix by columns or by rows. Line i has the entries start(i) to start(i + 1) - 1.
    type :: sparse_t
        integer, allocatable :: start(:), place(:)
        real(real64), allocatable :: value(:)
    end type sparse_t

    type :: operations_t
        integer :: count = 0
        integer, allocatable :: to(:), from(:)
        real(real64), allocatable :: times(:)
    end type operations_t

    type :: inverse_t
        type(operations_t) :: operations
        real(real64), allocatable :: scale(:)
        integer :: updates = 0
        type(sparse_t) :: update  !< the first entry of each is its pivot's reciprocal
    end type inverse_t

contains

    !> For so many further operations.
    pure subroutine make_room(o, further, status)
        type(operations_t), intent(inout) :: o
        integer, value :: further
        integer, intent(out) :: status

        call enlarge(o%to, o%count + further, status)
        if (status == 0) call enlarge(o%from, o%count + further, status)
        if (status == 0) call enlarge(o%times, o%count + further, status)
    end subroutine make_room

    pure subroutine add_operation(o, to, from, times)
        type(operations_t), intent(inout) :: o
        integer, value :: to, from
        real(real64), value :: times

        o%count = o%count + 1
        o%to(o%count) = to
        o%from(o%count) = from
        o%times(o%count) = times
    end subroutine add_operation

    pure integer function update_entries(f)
        type(inverse_t), intent(in) :: f
        update_entries = f%update%start(f%updates + 1) - 1
    end function update_entries

    !> Turn two vectors into the multiples of the basic columns that add up to them. Two take no longer than one.
    pure subroutine solve_columns(f, m, v)
        type(inverse_t), intent(in) :: f
        integer, value :: m
        real(real64), intent(inout) :: v(2, m)
        real(real64) :: own(2)
        integer :: k, at

        associate (to => f%operations%to, from => f%operations%from, times => f%operations%times)
            !GCC$ unroll 2
            do k = 1, f%operations%count
                own = v(:, from(k))
                v(:, to(k)) = v(:, to(k)) - times(k)*own
            end do
        end associate
        do k = 1, m
            v(:, k) = v(:, k)*f%scale(k)
        end do
        associate (start => f%update%start, place => f%update%place, value => f%update%value)
            do k = 1, f%updates
                own = v(:, place(start(k)))*value(start(k))
                if (abs(own(1)) + abs(own(2)) < negligible) cycle
                v(:, place(start(k))) = own
                do at = start(k) + 1, start(k + 1) - 1
                    v(:, place(at)) = v(:, place(at)) - value(at)*own
                end do
            end do
        end associate
    end subroutine solve_columns

    !> Turn `v` into the multiples of the basis's rows that add up to it.
    pure subroutine solve_row(f, m, v)
        type(inverse_t), intent(in) :: f
        integer, value :: m
        real(real64), intent(inout) :: v(m)
        real(real64) :: even, odd  ! two sums, so that no addition waits for the one before
        integer :: k, at, last

        associate (start => f%update%start, place => f%update%place, value => f%update%value)
            do k = f%updates, 1, -1
                last = start(k + 1) - 1
                even = v(place(start(k)))
                odd = merge(-value(last)*v(place(last)), 0.0_real64, btest(last - start(k), 0))
                !GCC$ novector
                do at = start(k) + 1, last - 1, 2
                    even = even - value(at)*v(place(at))
                    odd = odd - value(at + 1)*v(place(at + 1))
                end do
                v(place(start(k))) = (even + odd)*value(start(k))
            end do
        end associate
        v = v*f%scale(:m)
        associate (to => f%operations%to, from => f%operations%from, times => f%operations%times)
            !GCC$ unroll 2
            do k = f%operations%count, 1, -1
                v(from(k)) = v(from(k)) - times(k)*v(to(k))
            end do
        end associate
    end subroutine solve_row

    !> A new column takes the place of the one in `row`. `solve_columns` has made it the first of `v`.
    pure subroutine replace_column(f, row, v, places, status)
        type(inverse_t), intent(inout) :: f
        integer, value :: row
        real(real64), contiguous, intent(in) :: v(:, :)
        integer, contiguous, intent(in) :: places(:)  !< where it is not zero
        integer, intent(out) :: status
        integer :: i, at

        at = update_entries(f) + 1
        call enlarge(f%update%place, at + size(places), status)
        if (status == 0) call enlarge(f%update%value, at + size(places), status)
        if (status == 0) call enlarge(f%update%start, f%updates + 2, status)
        if (status /= 0) return
        f%update%place(at) = row
        f%update%value(at) = 1/v(1, row)
        do i = 1, size(places)
            if (places(i) == row) cycle
            at = at + 1
            f%update%place(at) = places(i)
            f%update%value(at) = v(1, places(i))
        end do
        f%updates = f%updates + 1
        f%update%start(f%updates + 1) = at + 1
    end subroutine replace_column

end module pyipt_inverse
