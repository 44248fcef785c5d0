!> Checks of what a FORTRAN 77 caller passes, which the kernels would trust.
module pyipt_arguments
    use pyipt_distances, only: metric_euclidean, metric_ceiling, metric_att, &
                               metric_manhattan, metric_chebyshev
    use pyipt_tour, only: write_canonical
    implicit none (type, external)
    private
    public :: first_fault, is_tour, is_seeded, metric_named, class_named, canonical, trials

    integer, parameter :: trials = 1000  ! the paper's limit in class d

contains

    !> As in LAPACK: 0, or minus the place of the first argument that is not `sound`.
    pure integer function first_fault(places, sound) result(info)
        integer, intent(in) :: places(:)
        logical, intent(in) :: sound(:)

        info = 0
        if (.not. all(sound)) info = -places(findloc(sound, .false., 1))
    end function first_fault

    pure logical function is_tour(cities)
        integer, intent(in) :: cities(:)
        logical, allocatable :: seen(:)
        integer :: i

        is_tour = all(cities >= 1 .and. cities <= size(cities))
        if (.not. is_tour) return
        allocate (seen(size(cities)), source=.false.)
        do i = 1, size(cities)
            seen(cities(i)) = .true.
        end do
        is_tour = all(seen)
    end function is_tour

    !> From zeros, the generator would give zeros for ever.
    pure logical function is_seeded(rng)
        integer, intent(in) :: rng(:)
        is_seeded = any(rng /= 0)
    end function is_seeded

    !> The kernels' code for a TSPLIB name, or 0.
    pure integer function metric_named(name) result(metric)
        character(*), intent(in) :: name

        select case (name)
        case ("EUC_2D")
            metric = metric_euclidean
        case ("CEIL_2D")
            metric = metric_ceiling
        case ("ATT")
            metric = metric_att
        case ("MAN_2D")
            metric = metric_manhattan
        case ("MAX_2D")
            metric = metric_chebyshev
        case default
            metric = 0
        end select
    end function metric_named

    !> The kernels' code for a move class, or 0.
    pure integer function class_named(name) result(moves)
        character(*), intent(in) :: name

        moves = 0
        if (len_trim(name) == 1) moves = max(index("abcd", name(1:1)), index("ABCD", name(1:1)))
    end function class_named

    !> The one way of writing a cycle that the kernels start from and compare.
    pure function canonical(order) result(cities)
        integer, contiguous, intent(in) :: order(:)
        integer, allocatable :: cities(:)

        allocate (cities(size(order)))
        call write_canonical(order, cities)
    end function canonical

end module pyipt_arguments
