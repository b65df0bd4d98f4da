//! The local time zone.

use super::{Files, Io};
use tz::TimeZone;

/// The zone that was last asked about.
pub struct Zone {
    /// The value of `TZ`.
    chosen: Option<Vec<u8>>,
    rules: Option<TimeZone>,
}

impl Zone {
    fn read(chosen: Option<Vec<u8>>) -> Zone {
        let rules = match &chosen {
            Some(name) => TimeZone::from_posix_tz(&String::from_utf8_lossy(name)),
            None => TimeZone::local(),
        };
        Zone {
            chosen,
            rules: rules.ok(),
        }
    }
}

impl Io {
    /// The results of `sys.time_zone`. A zone that cannot be read is UTC, as in the C library.
    pub fn time_zone(&mut self, seconds: i64) -> (i64, String) {
        // The variable names a file, which could be any.
        let may_choose = matches!(self.access.files, Files::All);
        let variable = self.environment().iter().find(|it| it.0 == b"TZ");
        let chosen = variable.filter(|_| may_choose).map(|it| it.1.clone());
        self.zone.take_if(|zone| zone.chosen != chosen);
        let zone = self
            .zone
            .get_or_insert_with(|| Box::new(Zone::read(chosen)));
        let local =
            (zone.rules.as_ref()).and_then(|rules| rules.find_local_time_type(seconds).ok());
        local.map_or((0, "UTC".into()), |local| {
            let code = 2 * i64::from(local.ut_offset()) + i64::from(local.is_dst());
            (code, local.time_zone_designation().into())
        })
    }
}
