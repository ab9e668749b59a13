#!/usr/bin/env bash
# Runs on a kernel with vcan0, and leaves in the folder $3 what socketcan.test.ts checks. $1 is Node, $2 the command line.
set -u
node=$1 cli=$2
cd "$3" || exit 1

record() {
  "$node" "$cli" record socketcan:vcan0 --out "$1.pitwall" 2>"$1.err" &
  recorder=$!
  until grep -qs recording "$1.err"; do kill -0 $recorder || exit 1; sleep 0.2; done
}

candump -L 'vcan0,0:0,#FFFFFFFF' >witness.log &
witness=$!
record exact
cangen vcan0 -g 4 -n 300
cangen vcan0 -g 4 -n 100 -e
cangen vcan0 -g 4 -n 20 -R
cangen vcan0 -g 4 -n 20 -f -L 12
cansend vcan0 20000040#0000000000000000
for frame in 123#AABB 00000123#R3 456##0000102030405060708090A0B; do "$node" "$cli" send socketcan:vcan0 $frame; done
sleep 1
kill $recorder $witness
wait

record flooded
kill -STOP $recorder
cangen vcan0 -g 0 -n 2000 -i
kill -CONT $recorder
sleep 3
kill $recorder
wait

ip link set vcan1 down
"$node" "$cli" send socketcan:vcan1 123#00 2>down.err
ip link set vcan1 up
"$node" "$cli" send socketcan:can9 123#00 2>missing.err
exit 0
