!> How kernels survive a lack of memory.
!>
!> Memory comes from `allocate (..., stat=status)` and from nowhere else: no allocation by assignment, no
!> automatic arrays, no expressions that need a temporary array. A procedure that allocates has `status`
!> as its last argument, and its callers return at once unless that is 0. Python then raises MemoryError.
!> tests/kernels/test_memory.py holds every kernel to this.
module pyipt_memory
    use pyipt_kinds, only: int64, real64
    implicit none (type, external)
    private
    public :: enlarge, count_up

    !> Make room for at least `needed` elements in an array, keeping its content.
    interface enlarge
        module procedure enlarge_default, enlarge_int64, enlarge_real64
    end interface enlarge

contains

    pure subroutine enlarge_default(array, needed, status)
        integer, allocatable, intent(inout) :: array(:)
        integer, value :: needed
        integer, intent(out) :: status
        integer, allocatable :: larger(:)

        status = 0
        if (.not. allocated(array)) allocate (array(needed), stat=status)
        if (status /= 0) return
        if (needed <= size(array)) return
        allocate (larger(roomy(needed)), stat=status)
        if (status /= 0) return
        larger(:size(array)) = array
        call move_alloc(larger, array)
    end subroutine enlarge_default

    pure subroutine enlarge_int64(array, needed, status)
        integer(int64), allocatable, intent(inout) :: array(:)
        integer, value :: needed
        integer, intent(out) :: status
        integer(int64), allocatable :: larger(:)

        status = 0
        if (.not. allocated(array)) allocate (array(needed), stat=status)
        if (status /= 0) return
        if (needed <= size(array)) return
        allocate (larger(roomy(needed)), stat=status)
        if (status /= 0) return
        larger(:size(array)) = array
        call move_alloc(larger, array)
    end subroutine enlarge_int64

    pure subroutine enlarge_real64(array, needed, status)
        real(real64), allocatable, intent(inout) :: array(:)
        integer, value :: needed
        integer, intent(out) :: status
        real(real64), allocatable :: larger(:)

        status = 0
        if (.not. allocated(array)) allocate (array(needed), stat=status)
        if (status /= 0) return
        if (needed <= size(array)) return
        allocate (larger(roomy(needed)), stat=status)
        if (status /= 0) return
        larger(:size(array)) = array
        call move_alloc(larger, array)
    end subroutine enlarge_real64

    !> Doubling keeps the copying linear in the final size.
    pure integer function roomy(needed)
        integer, value :: needed
        roomy = needed + min(needed, huge(needed) - needed)
    end function roomy

    !> Fill `items` with 1, 2, 3, ...; an array constructor would need a temporary.
    pure subroutine count_up(items)
        integer, contiguous, intent(out) :: items(:)
        integer :: i

        do i = 1, size(items)
            items(i) = i
        end do
    end subroutine count_up

end module pyipt_memory
