!> Checks and random numbers as f2py sees them: plain arrays and scalars, and no logic.
module core_api
    use, intrinsic :: iso_c_binding, only: c_int64_t
    implicit none (type, external)
    private
    public :: is_checked, seed_generator, random_below, shuffle

contains

    subroutine is_checked(answer)
        use pyipt_checks, only: checked
        logical, intent(out) :: answer
        answer = checked
    end subroutine is_checked

    subroutine seed_generator(number, stream, rng)
        use pyipt_random, only: kernel => seed_generator
        integer(c_int64_t), intent(in) :: number, stream
        integer(c_int64_t), intent(out) :: rng(4)
        call kernel(number, stream, rng)
    end subroutine seed_generator

    subroutine random_below(rng, bound, number)
        use pyipt_random, only: kernel => random_below
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(in) :: bound
        integer, intent(out) :: number
        number = kernel(rng, bound)
    end subroutine random_below

    subroutine shuffle(rng, items)
        use pyipt_random, only: kernel => shuffle
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: items(:)
        call kernel(rng, items)
    end subroutine shuffle

end module core_api
