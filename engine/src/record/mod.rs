//! Records, laid out as VMS lays them out.
