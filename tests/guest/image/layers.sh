# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash disable=SC2034
# Names the folders of the cache. Each is named after all that goes into it, so a changed recipe
# rebuilds only its own layer and the disk, and checkouts that differ can share one cache.

recipes=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
cache=$(realpath -m "${GUEST_CACHE:-/var/cache/mediagraph-guest}")

digest() {
    sha256sum | cut -c -12
}

mapfile -t guest_packages < <(sed 's/#.*//' "$recipes/packages" | xargs -n 1 | LC_ALL=C sort -u)
root_layer=$cache/root-$({ cat "$recipes/root"; echo "${guest_packages[*]}"; } | digest)

declare -A kernel_package=([6.1]=linux-image-amd64 [6.12]=linux-image-6.12-amd64) kernel_layer
for key in "${!kernel_package[@]}"; do
    kernel_layer[$key]=$cache/kernel-$key-$({ cat "$recipes/kernel"; echo "${kernel_package[$key]}"; } | digest)
done

# The kernel with the real camera drivers is built from source.
source_layer=$cache/source-$(cat "$recipes"/{soc-source,../soc/adapt} | digest)
kernel_layer[soc]=$cache/kernel-soc-$({
    cat "$recipes/soc-kernel" "$recipes"/../soc/{kernel.config,fakehw/Kbuild,fakehw/fakehw.c,boards/parts.h}
    (cd "$recipes/../soc/boards" && LC_ALL=C && sha256sum -- *.dtso)
    echo "${source_layer##*/}"
} | digest)

disk_layer=$cache/disk-$({
    cat "$recipes/disk" "$recipes"/../mcgraph/{Kbuild,mcgraph.c}
    printf '%s\n' "${root_layer##*/}" "${kernel_layer[@]##*/}" | LC_ALL=C sort
} | digest)
