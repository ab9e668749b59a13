// The part of the module that is the same for every car. It builds in every edition, alone or as a `mod`.

export const ATTRIBUTES = `// As a module of a crate, this leaves \`no_std\` to the crate's root.
#![allow(unused_attributes)]
#![no_std]
#![forbid(unsafe_code)]
// Firmware uses few of a car's messages.
#![allow(dead_code, clippy::all)]`;

export const RUNTIME = `#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Error {
    /// No message of the bus has this ID.
    UnknownId,
    /// The frame is shorter than its message.
    TooShort,
    /// The value of this signal is out of range, or too wide for its bits.
    DoesNotFit(&'static str),
}

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub id: u32,
    pub extended: bool,
    pub fd: bool,
    pub length: usize,
    pub data: [u8; MAX_LENGTH],
}

impl Frame {
    pub fn bytes(&self) -> &[u8] {
        &self.data[..self.length]
    }

    fn new(id: u32, extended: bool, fd: bool, length: usize, bytes: &[u8]) -> Frame {
        let mut data = [0; MAX_LENGTH];
        data[..bytes.len()].copy_from_slice(bytes);
        Frame { id, extended, fd, length, data }
    }
}

/// A named physical value, or a vector of them. It displays as its topic.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    /// The topic's text, with one of \`indices\` between each two parts.
    pub topic: &'static [&'static str],
    pub indices: &'a [f64],
    pub unit: &'static str,
    pub values: &'a [f64],
}

impl core::fmt::Display for Field<'_> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        for (place, part) in self.topic.iter().enumerate() {
            out.write_str(part)?;
            if let Some(index) = self.indices.get(place) {
                write!(out, "{}", index)?;
            }
        }
        Ok(())
    }
}

fn get(byte: u8, shift: u32, width: u32) -> u64 {
    (u64::from(byte) >> shift) & ((1 << width) - 1)
}

fn put(byte: &mut u8, shift: u32, width: u32, bits: u64) {
    let mask = ((1u64 << width) - 1) << shift;
    *byte = ((u64::from(*byte) & !mask) | ((bits << shift) & mask)) as u8;
}

fn signed(bits: u64, width: u32) -> i64 {
    ((bits << (64 - width)) as i64) >> (64 - width)
}

fn within(value: i128, lowest: i128, highest: i128) -> bool {
    value >= lowest && value <= highest
}

fn require(holds: bool, signal: &'static str) -> Result<(), Error> {
    if holds {
        Ok(())
    } else {
        Err(Error::DoesNotFit(signal))
    }
}

/// Rounds halves away from zero. NaN fails.
fn round(value: f64, lowest: i128, highest: i128, signal: &'static str) -> Result<i128, Error> {
    require(value > -1e30 && value < 1e30, signal)?;
    let rest = value - (value as i128) as f64;
    let whole = value as i128 + i128::from(rest >= 0.5) - i128::from(rest <= -0.5);
    require(within(whole, lowest, highest), signal).map(|_| whole)
}`;
