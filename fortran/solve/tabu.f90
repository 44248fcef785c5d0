!> A tabu list of the AB-cycles whose subtours were not worth merging.
!>
!> The same cycle turns up between many pairs of a population. One that cuts off a few cities promises a gain each
!> time, and each time the join costs more. Such cycles were over half of all children, so they are tried ever
!> more seldom. They are never given up, since they may fare better in another tour or at another temperature.
!>
!> A cycle is known by its signature (ab_cycles.f90), which chooses its place. The place holds the signature in its
!> upper bits, and the failures in a row in its lower ones. A newcomer drives out whichever cycle was there.
module pyipt_tabu
    use pyipt_kinds, only: int64
    use pyipt_random, only: random_below
    implicit none (type, external)
    private
    public :: is_worth_trying, note_failure, note_success

    integer, parameter :: count_bits = 3
    integer, parameter :: most_failures = 2**count_bits - 1  ! counting further saves no time

contains

    !> After k failures in a row, the answer is yes with a chance of 1/k**2.
    logical function is_worth_trying(tabu, signature, rng)
        integer, contiguous, intent(in) :: tabu(0:)  !< a power of 2 of places, at first all 0
        integer, value :: signature
        integer(int64), intent(inout) :: rng(4)
        integer :: k

        k = failures(tabu, signature)
        is_worth_trying = k <= 1
        if (k > 1) is_worth_trying = random_below(rng, k*k) == 0
    end function is_worth_trying

    pure subroutine note_failure(tabu, signature)
        integer, contiguous, intent(inout) :: tabu(0:)
        integer, value :: signature
        tabu(place(tabu, signature)) = shiftl(signature, count_bits) &
                                               + min(failures(tabu, signature) + 1, most_failures)
    end subroutine note_failure

    pure subroutine note_success(tabu, signature)
        integer, contiguous, intent(inout) :: tabu(0:)
        integer, value :: signature
        if (failures(tabu, signature) > 0) tabu(place(tabu, signature)) = 0
    end subroutine note_success

    pure integer function failures(tabu, signature)
        integer, contiguous, intent(in) :: tabu(0:)
        integer, value :: signature

        failures = ieor(tabu(place(tabu, signature)), shiftl(signature, count_bits))
        if (failures > most_failures) failures = 0
    end function failures

    pure integer function place(tabu, signature)
        integer, contiguous, intent(in) :: tabu(0:)
        integer, value :: signature
        place = iand(signature, size(tabu) - 1)
    end function place

end module pyipt_tabu
