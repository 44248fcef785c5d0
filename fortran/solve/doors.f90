!> Other places at which to enter and leave the stretches of a tour.
!>
!> A stretch is closed into a cycle, and cut open again at another edge. That changes both its links, mostly to
!> edges that no list holds, and it may pay only if the next stretches change too. So a dynamic programme chooses
!> the openings of all stretches together, from a few for each.
module pyipt_doors
    use pyipt_kinds, only: int64
    use pyipt_distances, only: problem_t, distance
    implicit none (type, external)
    private
    public :: move_doors

    integer, parameter :: most_openings = 6  ! of a stretch; the programme's time goes with the square

    type :: opening_t
        integer :: shift       !< so many nodes move from the head of the stretch to its tail
        integer :: first, last
        integer(int64) :: cost     !< what that adds within the stretch
        integer(int64) :: total    !< at first with its links as they are; then that of the best chain up to it
        integer :: before = 1  !< the opening of the stretch before, in that chain
    end type opening_t

contains

    !> The stretches keep their places, and the last one stays as it is.
    pure subroutine move_doors(p, cuts, order, gained, status)
        type(problem_t), intent(in) :: p
        integer, contiguous, intent(in) :: cuts(:)  !< ascending places; the edge after each is cut
        integer, intent(inout) :: order(0:p%n - 1)
        logical, intent(out) :: gained
        integer, intent(out) :: status
        type(opening_t), allocatable :: openings(:, :)
        integer, allocatable :: counts(:), held(:)
        integer(int64) :: total
        integer :: m, i, own, other, city

        m = size(cuts)
        gained = .false.
        allocate (openings(most_openings, 0:m), counts(0:m), held(p%n), stat=status)
        if (status /= 0) return
        counts(:) = 1
        city = order(modulo(cuts(m) + 1, p%n))
        openings(1, 0) = opening_t(0, city, order(cuts(1)), 0, 0)
        openings(1, m) = openings(1, 0)
        do i = 1, m
            if (i < m) call list_openings(p, order(cuts(i)), order(cuts(i) + 1:cuts(i + 1)), &
                                          order(modulo(cuts(i + 1) + 1, p%n)), openings(:, i), counts(i))
            do own = 1, counts(i)
                associate (this => openings(own, i))
                    this%total = huge(total)
                    do other = 1, counts(i - 1)
                        total = openings(other, i - 1)%total + distance(p, openings(other, i - 1)%last, this%first)
                        if (total < this%total) this%before = other
                        this%total = min(this%total, total)
                    end do
                    this%total = this%total + this%cost - distance(p, order(cuts(i)), order(modulo(cuts(i) + 1, p%n)))
                end associate
            end do
        end do
        gained = openings(1, m)%total < 0
        if (.not. gained) return
        own = 1
        do i = m - 1, 1, -1
            own = openings(own, i + 1)%before
            associate (stretch => order(cuts(i) + 1:cuts(i + 1)), shift => openings(own, i)%shift)
                held(:size(stretch)) = stretch
                stretch(:size(stretch) - shift) = held(shift + 1:size(stretch))
                stretch(size(stretch) - shift + 1:) = held(:shift)
            end associate
        end do
    end subroutine move_doors

    !> The present opening, and those that would be cheapest if the neighbours stayed as they are.
    pure subroutine list_openings(p, previous, stretch, next, openings, count)
        type(problem_t), intent(in) :: p
        integer, value :: previous, next
        integer, contiguous, intent(in) :: stretch(:)
        type(opening_t), intent(inout) :: openings(most_openings)
        integer, intent(out) :: count
        type(opening_t) :: new
        integer(int64) :: closing, cut
        integer :: shift, place

        count = 1
        openings(1) = opening_t(0, stretch(1), stretch(size(stretch)), 0, 0)
        if (size(stretch) <= p%nodes_per_city) return
        closing = distance(p, stretch(size(stretch)), stretch(1))
        if (closing < 0) return  ! the stretch is one fixed edge
        do shift = p%nodes_per_city, size(stretch) - 1, p%nodes_per_city
            cut = distance(p, stretch(shift), stretch(shift + 1))
            if (cut < 0) cycle
            new = opening_t(shift, stretch(shift + 1), stretch(shift), closing - cut, 0)
            new%total = new%cost + distance(p, previous, new%first) + distance(p, new%last, next)
            if (count == most_openings) then
                if (new%total >= openings(count)%total) cycle
            else
                count = count + 1
            end if
            do place = count, 3, -1
                if (openings(place - 1)%total <= new%total) exit
                openings(place) = openings(place - 1)
            end do
            openings(place) = new
        end do
    end subroutine list_openings

end module pyipt_doors
