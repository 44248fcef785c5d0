project('pyipt', 'c', 'fortran', meson_version: '>=1.3')
py = import('python').find_installation(pure: false)
install_subdir('pyipt', install_dir: py.get_install_dir(), install_tag: 'python-runtime')
