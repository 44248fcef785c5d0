!> Potentials written into a table of costs. Every tour changes by the same amount, so the best stays the best.
module pyipt_reduced_table
    use pyipt_kinds, only: int64
    implicit none (type, external)
    private
    public :: reduce_table

contains

    !> In place, renumber the cities and make each cost factor*cost + leaving(from) + entering(to).
    pure subroutine reduce_table(old_city, factor, leaving, entering, table, status)
        integer, contiguous, intent(in) :: old_city(:)  !< of each new one
        integer(int64), intent(in) :: factor
        integer(int64), contiguous, intent(in) :: leaving(:), entering(:)  !< by the new numbers
        integer(int64), contiguous, intent(inout) :: table(:, :)           !< (to, from)
        integer, intent(out) :: status
        integer(int64), allocatable :: spare(:), row(:)
        logical, allocatable :: done(:)
        integer :: first, city, to

        allocate (spare(size(old_city)), row(size(old_city)), done(size(old_city)), stat=status)
        if (status /= 0) return
        done(:) = .false.
        do first = 1, size(old_city)  ! follow each cycle of the renumbering, with its first row put aside
            if (.not. done(first)) spare(:) = table(:, first)
            city = first
            do while (.not. done(city))
                if (old_city(city) == first) then
                    row(:) = spare
                else
                    row(:) = table(:, old_city(city))  ! read in order: memory is slow to give it out of order
                end if
                do to = 1, size(old_city)
                    table(to, city) = factor*row(old_city(to)) + leaving(city) + entering(to)
                end do
                done(city) = .true.
                city = old_city(city)
            end do
        end do
    end subroutine reduce_table

end module pyipt_reduced_table
