#!/usr/bin/env bash
# Runs on a kernel with vcan0, and leaves in the folder $3 what socketcan.test.ts checks. $1 is Node, $2 the command line.
set -u
node=$1 cli=$2
cd "$3" || exit 1

# Waits until the recorder has said $2 in $1.err.
told() {
  until grep -qs "$2" "$1.err"; do kill -0 $recorder || exit 1; sleep 0.2; done
}

record() {
  "$node" "$cli" record "${2:-socketcan:vcan0}" --out "$1.pitwall" 2>"$1.err" &
  recorder=$!
  told "$1" recording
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

record restarted socketcan:vcan1
cansend vcan1 001#01
sleep 0.5
ip link set vcan1 down
told restarted 'is down'
ip link set vcan1 up
told restarted 'is back'
cansend vcan1 002#02
cansend vcan1 20000004#0020000000000000
told restarted 'error passive'
kill $recorder
wait $recorder
echo $? >restarted.status

# The kernel's own SLCAN driver, at the other end of a cable.
socat pty,rawer,link=ours pty,rawer,link=theirs &
cable=$!
until [ -e theirs ]; do sleep 0.2; done
slcand -F "$(readlink theirs)" slcan7 &
driver=$!
until ip link set slcan7 up 2>/dev/null; do kill -0 $driver || exit 1; sleep 0.2; done
record driver slcan:ours
for frame in 123#AABB 1FFFFFFF#0102030405060708 7FF#R2 000#; do cansend slcan7 $frame; done
sleep 1
kill $recorder
wait $recorder
candump -L slcan7 >driver.log &
witness=$!
"$node" "$cli" replay driver.pitwall slcan:ours 2>replay.err
kill $witness $driver $cable
wait

ip link set vcan1 down
"$node" "$cli" send socketcan:vcan1 123#00 2>down.err
"$node" "$cli" doctor >doctor.out
echo $? >doctor.status
ip link set vcan1 up
"$node" "$cli" send socketcan:can9 123#00 2>missing.err
exit 0
