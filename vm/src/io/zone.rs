//! The local time zone.

use super::{Files, Io};
use tz::TimeZone;

impl Io {
    /// The results of `sys.time_zone`. A zone that cannot be read is UTC, as in the C library.
    pub fn time_zone(&mut self, seconds: i64) -> (i64, String) {
        // The variable names a file, which could be any.
        let may_choose = matches!(self.access.files, Files::All);
        let chosen = self
            .environment()
            .iter()
            .find(|it| it.0 == b"TZ" && may_choose);
        let zone = match chosen {
            Some((_, name)) => TimeZone::from_posix_tz(&String::from_utf8_lossy(name)),
            None => TimeZone::local(),
        };
        let local = zone
            .ok()
            .and_then(|zone| zone.find_local_time_type(seconds).ok().copied());
        local.map_or((0, "UTC".into()), |local| {
            let code = 2 * i64::from(local.ut_offset()) + i64::from(local.is_dst());
            (code, local.time_zone_designation().into())
        })
    }
}
