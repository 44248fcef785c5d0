!> Potentials and the candidate edges of a table as f2py sees them: plain arrays and scalars, and no logic.
module potentials_api
    use, intrinsic :: iso_c_binding, only: c_double, c_int8_t, c_int64_t
    use pyipt_distances, only: view_problem
    implicit none (type, external)
    private
    public :: ascend, ascend_with_clusters, auction, find_linkage, list_by_alpha, list_from_table, reduce_table
    public :: link_clusters, add_tree

contains

    subroutine ascend(form, xyz, table, fixed, near, near_cost, halt, store, extra, rounds, first_step, last_step, &
                      potential, bound, status)
        !f2py threadsafe
        use pyipt_ascent, only: kernel => ascend
        include "problem.inc"
        integer, intent(in), contiguous :: extra(:, :)
        integer, intent(in) :: rounds
        real(c_double), intent(in) :: first_step, last_step
        real(c_double), intent(inout), contiguous :: potential(:)
        real(c_double), intent(out) :: bound
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    extra, rounds, first_step, last_step, potential, bound, status)
    end subroutine ascend

    subroutine ascend_with_clusters(form, xyz, table, fixed, near, near_cost, halt, store, order, height, extra, &
                                    rounds, first_step, last_step, potential, guide, keys, bound, status)
        !f2py threadsafe
        use pyipt_ascent, only: kernel => ascend
        include "problem.inc"
        integer, intent(in), contiguous :: order(:), extra(:, :)
        integer, intent(inout), contiguous :: guide(:, :)
        integer(c_int64_t), intent(inout), contiguous :: keys(:, :)
        real(c_double), intent(in), contiguous :: height(:)
        integer, intent(in) :: rounds
        real(c_double), intent(in) :: first_step, last_step
        real(c_double), intent(inout), contiguous :: potential(:)
        real(c_double), intent(out) :: bound
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    extra, rounds, first_step, last_step, potential, bound, status, order, height, guide, keys)
    end subroutine ascend_with_clusters

    subroutine add_tree(form, xyz, table, fixed, near, near_cost, halt, store, edges, more, count, status)
        !f2py threadsafe
        use pyipt_spanning_tree, only: kernel => add_tree
        include "problem.inc"
        integer, intent(in), contiguous :: edges(:, :)
        integer, intent(inout), contiguous :: more(:, :)
        integer, intent(out) :: count, status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), edges, more, count, status)
    end subroutine add_tree

    subroutine auction(form, xyz, table, fixed, near, near_cost, halt, store, largest, potential, status)
        !f2py threadsafe
        use pyipt_auction, only: kernel => auction
        include "problem.inc"
        integer(c_int64_t), intent(in) :: largest
        real(c_double), intent(inout), contiguous :: potential(:)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), largest, potential, status)
    end subroutine auction

    subroutine find_linkage(form, xyz, table, fixed, near, near_cost, halt, store, &
                            potential, order, height, bound, status)
        !f2py threadsafe
        use pyipt_linkage, only: kernel => find_linkage
        include "problem.inc"
        real(c_double), intent(in), contiguous :: potential(:)
        integer, intent(inout), contiguous :: order(:)
        real(c_double), intent(inout), contiguous :: height(:)
        real(c_double), intent(out) :: bound
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    potential, order, height, bound, status)
    end subroutine find_linkage

    subroutine list_from_table(form, xyz, table, fixed, near, near_cost, halt, store, potential, kept, lists, costs, &
                               status)
        !f2py threadsafe
        use pyipt_table_lists, only: kernel => list_from_table
        include "problem.inc"
        real(c_double), intent(in), contiguous :: potential(:)
        integer, intent(in) :: kept
        integer, intent(inout), contiguous :: lists(:, :)
        integer(c_int64_t), intent(inout), contiguous :: costs(:, :)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    potential, kept, lists, costs, status)
    end subroutine list_from_table

    subroutine list_by_alpha(form, xyz, table, fixed, near, near_cost, halt, store, potential, order, height, lists, &
                             alphas, status)
        !f2py threadsafe
        use pyipt_table_lists, only: kernel => list_from_table
        include "problem.inc"
        real(c_double), intent(in), contiguous :: potential(:), height(:)
        integer, intent(in), contiguous :: order(:)
        integer, intent(inout), contiguous :: lists(:, :)
        integer(c_int64_t), intent(inout), contiguous :: alphas(:, :)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    potential, 0, lists, alphas, status, order, height)
    end subroutine list_by_alpha

    subroutine link_clusters(form, xyz, table, fixed, near, near_cost, halt, store, &
                             potential, order, height, tries, rounds, rng, links, alphas, status)
        !f2py threadsafe
        use pyipt_cluster_links, only: kernel => link_clusters
        include "problem.inc"
        real(c_double), intent(in), contiguous :: potential(:), height(:)
        integer, intent(in), contiguous :: order(:)
        integer, intent(in) :: tries, rounds
        integer(c_int64_t), intent(inout) :: rng(4)
        integer, intent(inout), contiguous :: links(:, :)
        integer(c_int64_t), intent(inout), contiguous :: alphas(:, :)
        integer, intent(out) :: status
        call kernel(view_problem(form, xyz, table, fixed, near, near_cost, halt(1), store), &
                    potential, order, height, tries, rounds, rng, links, alphas, status)
    end subroutine link_clusters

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
