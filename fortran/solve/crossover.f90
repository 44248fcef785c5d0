!> The edge assembly crossover (EAX; Nagata and Kobayashi, INFORMS J. Comput. 25, 346 (2013)), in outline.
!>
!> 1. The edges in which the parents A and B differ are parted into AB-cycles (ab_cycles.f90).
!> 2. An E-set is one such cycle, or several that belong together (e_sets.f90).
!> 3. A gives up its edges in the E-set for B's. This intermediate solution may fall into subtours
!>    (segments.f90), which are merged by the cheapest exchanges of two edges (joins.f90, offspring.f90).
!> 4. The child replaces A or is dropped (evolution.f90, merging.f90).
!>
!> This module holds the work space of those steps, which is allocated once for many matings.
module pyipt_crossover
    use pyipt_ab_cycles, only: cycles_t, allocate_cycles
    use pyipt_e_sets, only: contacts_t, allocate_contacts
    use pyipt_joins, only: survey_t, allocate_survey
    use pyipt_offspring, only: child_t, allocate_child
    implicit none (type, external)
    private
    public :: crossover_t, allocate_crossover

    type :: crossover_t
        type(cycles_t) :: cycles
        type(contacts_t) :: contacts
        integer, allocatable :: e_set(:)
        type(child_t) :: child
        type(survey_t) :: joins
    end type crossover_t

contains

    pure subroutine allocate_crossover(n, x, status)
        integer, intent(in) :: n
        type(crossover_t), intent(out) :: x
        integer, intent(out) :: status

        allocate (x%e_set(n), stat=status)
        if (status == 0) call allocate_cycles(n, x%cycles, status)
        if (status == 0) call allocate_contacts(n, x%contacts, status)
        if (status == 0) call allocate_child(n, x%child, status)
        if (status == 0) call allocate_survey(n, x%joins, status)
    end subroutine allocate_crossover

end module pyipt_crossover
