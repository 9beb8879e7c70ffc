#!/bin/sh
# What a stranger meets. Each part starts from a minimal Debian with only make and git, and clones this checkout's
# last commit from a file:// URL. It needs root and a Debian mirror. `make test-install PARTS='clone package'`
#
#   test     as root: make test, or with TESTS those files; then the same as an ordinary user
#   clone    as a user with sudo: make demo, make deb and make install; the main job with the checkout gone
#   package  the package that `clone` left, with only what it depends on; the main job as an ordinary user
#
# ROOTS names a folder in which the base system and the package are kept between runs. SUITE and MIRROR go to
# debootstrap.
set -eu
cd "$(dirname "$0")/../.."
[ "$(id -u)" = 0 ] || { echo 'this makes Debian roots, and so needs root' >&2 && exit 2; }
[ $# != 0 ] || set -- test clone package

roots=${ROOTS:-$(mktemp -d /var/tmp/spehr-roots.XXXXXX)}
mkdir -p "$roots"
root=$roots/current
trap 'if [ -n "${ROOTS:-}" ]; then rm -rf --one-file-system "$root"; else rm -rf --one-file-system "$roots"; fi' EXIT
trap 'exit 2' INT TERM HUP

make_base() {
    rm -rf --one-file-system "$roots/unfinished"
    # shellcheck disable=SC1091 # the host's
    suite=${SUITE:-$(. /etc/os-release && echo "$VERSION_CODENAME")}
    debootstrap --variant=minbase --include=make,git "$suite" "$roots/unfinished" ${MIRROR:+"$MIRROR"} >"$roots/log" ||
        { tail "$roots/log" >&2 && exit 2; }
    mv "$roots/unfinished" "$roots/base"
}

# inside USER COMMAND: in namespaces of its own, so that no mount or process outlives it.
inside() {
    printf '\n[%s] %s\n' "$1" "$2"
    # shellcheck disable=SC2016 # the inner shell expands them
    unshare --mount --pid --fork --kill-child sh -ec '
        mount -t proc proc "$0/proc"
        mount -t tmpfs tmpfs "$0/dev/shm"
        mount -t devpts -o newinstance,ptmxmode=666 devpts "$0/dev/pts"
        env -i TESTS="${TESTS:-}" DEBIAN_FRONTEND=noninteractive /usr/sbin/chroot "$0" \
            /usr/sbin/runuser --login --whitelist-environment=TESTS,DEBIAN_FRONTEND "$1" --command "set -e; $2"' \
        "$root" "$1" "$2" </dev/null
}

fresh_root() {
    rm -rf --one-file-system "$root"
    cp -a "$roots/base" "$root"
    # The host's way to its mirror; and no package may start a service, as the network is the host's.
    cp /etc/hosts /etc/resolv.conf "$root/etc/"
    apt-config dump | sed -n '/^Acquire::\(Check-\|https\?::Proxy\)/p' >"$root/etc/apt/apt.conf.d/90host"
    printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
    chmod +x "$root/usr/sbin/policy-rc.d"
    git clone --quiet --bare --depth 1 "file://$PWD" "$root/srv/spehr.git"
    printf '[safe]\n\tdirectory = /srv/spehr.git\n' >"$root/etc/gitconfig"
    cp tests/install/job.sh "$root/srv/"
    inside root 'useradd --create-home --shell /bin/bash ann'
}

clone='git clone --quiet file:///srv/spehr.git && cd spehr'

part_test() {
    inside root "cd /opt && $clone && make test"
    inside root 'chown -R ann: /opt/spehr'
    inside ann 'cd /opt/spehr && make test'
}

part_clone() {
    inside root "apt-get -qq update && apt-get -qq install sudo && echo 'ann ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/ann"
    inside ann "$clone && make demo && test -s build/demo/report.html"
    inside ann 'cd spehr && make deb && sudo make install'
    cp "$root"/home/ann/spehr/build/spehr_*.deb "$roots/spehr.deb"
    inside root 'rm -rf /home/ann/spehr /etc/sudoers.d/ann'
    inside ann 'sh /srv/job.sh /usr/local'
    # shellcheck disable=SC2016 # the inner shell expands it
    inside root "$clone"' && make uninstall && test -z "$(find /usr/local -name "spehr*")"'
}

part_package() {
    cp "$roots/spehr.deb" "$root/srv/"
    inside root 'apt-get -qq update && apt-get -qq install --no-install-recommends /srv/spehr.deb && dpkg --verify spehr'
    inside root 'test ! -e /usr/bin/gcc'
    inside ann 'sh /srv/job.sh /usr'
    inside root 'apt-get -qq purge spehr && test ! -e /usr/bin/spehr && test ! -e /usr/share/doc/spehr'
}

[ -d "$roots/base" ] || make_base
for part; do
    case $part in test | clone | package) ;; *) echo "unknown part \"$part\"" >&2 && exit 2 ;; esac
    fresh_root
    "part_$part"
    printf '\npassed: %s\n' "$part"
done
