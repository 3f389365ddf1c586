# systemd-analyze, which checks the unit.
apt_install systemd
