# The browser that test/web drives.
command -v chromium >/dev/null || apt_install chromium
