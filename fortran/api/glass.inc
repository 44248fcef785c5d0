! The arrays of a spin glass, as `view_glass` takes them.
integer, intent(in), target, contiguous :: first(:), other(:), leader(:), halt(:)
integer(c_int64_t), intent(in), target, contiguous :: coupling(:), field(:), scale(:)
