!> Potentials and the candidate edges of a table as f2py sees them: plain arrays and scalars, and no logic.
module potentials_api
    use, intrinsic :: iso_c_binding, only: c_double, c_int64_t
    use pyipt_distances, only: view_problem
    implicit none (type, external)
    private
    public :: ascend, list_from_table, reduce_table

contains

    subroutine ascend(form, xyz, table, fixed, near, near_cost, halt, &
                      tour, rounds, first_step, last_step, potential, status)
        !f2py threadsafe
        use pyipt_ascent, only: kernel => ascend
        include "problem.inc"
        integer, intent(in), contiguous :: tour(:)
        integer, intent(in) :: rounds
        real(c_double), intent(in) :: first_step, last_step
        real(c_double), intent(inout), contiguous :: potential(:)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                    tour, rounds, first_step, last_step, potential, status)
    end subroutine ascend

    subroutine list_from_table(form, xyz, table, fixed, near, near_cost, halt, potential, far, lists, costs, status)
        !f2py threadsafe
        use pyipt_table_lists, only: kernel => list_from_table
        include "problem.inc"
        real(c_double), intent(in), contiguous :: potential(:)
        integer, intent(in) :: far
        integer, intent(inout), contiguous :: lists(:, :)
        integer(c_int64_t), intent(inout), contiguous :: costs(:, :)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1)), &
                    potential, far, lists, costs, status)
    end subroutine list_from_table

    subroutine reduce_table(old_city, factor, leaving, entering, table, status)
        !f2py threadsafe
        use pyipt_reduced_table, only: kernel => reduce_table
        integer, intent(in), contiguous :: old_city(:)
        integer(c_int64_t), intent(in) :: factor
        integer(c_int64_t), intent(in), contiguous :: leaving(:), entering(:)
        integer(c_int64_t), intent(inout), contiguous :: table(:, :)
        integer, intent(out) :: status
        call kernel(old_city, factor, leaving, entering, table, status)
    end subroutine reduce_table

end module potentials_api
