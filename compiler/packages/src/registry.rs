//! Downloads from Hackage, or from a mirror of it.

use lazyvm_haskell::Options;

use crate::version::Version;

pub(crate) struct Registry<'a> {
    pub url: &'a str,
    pub options: &'a Options,
}

impl Registry<'_> {
    /// Hackage documents the first path. A mirror that only has files has the second.
    pub fn archive(&self, release: &str) -> Result<Vec<u8>, String> {
        let message = format!("lazyvm: downloading {release}");
        self.options
            .notify
            .iter()
            .for_each(|notify| notify(&message));
        let get = |path: String| self.get(&path, "*/*", release);
        match get(format!("{release}/{release}.tar.gz"))? {
            Some(bytes) => Ok(bytes),
            None => get(format!("{release}.tar.gz"))?.ok_or_else(|| self.lacks()),
        }
    }

    /// Those that are not deprecated.
    pub fn versions(&self, name: &str) -> Result<Vec<Version>, String> {
        let bytes = self.get(&format!("{name}/preferred"), "application/json", name)?;
        let answer =
            serde_json::from_slice::<serde_json::Value>(&bytes.ok_or_else(|| self.lacks())?);
        let answer = answer
            .map_err(|cause| format!("the registry's list of versions is not JSON: {cause}"))?;
        let versions = answer["normal-version"].as_array().into_iter().flatten();
        Ok(versions
            .filter_map(|it| Version::parse(it.as_str()?))
            .collect())
    }

    fn lacks(&self) -> String {
        format!("{} does not have it", self.shown())
    }

    /// The URL without any user and password.
    fn shown(&self) -> &str {
        self.url.rsplit('@').next().unwrap_or_default()
    }

    /// What is at a path below `package`. None if there is nothing there.
    #[cfg(feature = "download")]
    fn get(&self, path: &str, accepted: &str, subject: &str) -> Result<Option<Vec<u8>>, String> {
        use std::io::Read;

        let failure = |cause: &dyn std::fmt::Display| {
            format!("the download from {} failed: {cause}", self.shown())
        };
        let url = format!("{}/package/{path}", self.url.trim_end_matches('/'));
        let request = agent().get(&url).header("Accept", accepted);
        let request = request
            .config()
            .https_only(url.starts_with("https:"))
            .build();
        let body = match request.call() {
            Ok(response) => response.into_body(),
            Err(ureq::Error::StatusCode(404 | 410)) => return Ok(None),
            Err(cause) => return Err(failure(&cause)),
        };
        let (length, mut bytes) = (body.content_length().unwrap_or(0) as usize, Vec::new());
        let mut reader = body
            .into_with_config()
            .limit(crate::tree::MAX_BYTES)
            .reader();
        while (&mut reader)
            .take(1 << 16)
            .read_to_end(&mut bytes)
            .map_err(|it| failure(&it))?
            > 0
        {
            (self.options.progress.iter())
                .for_each(|progress| progress(subject, bytes.len(), length));
        }
        Ok(Some(bytes))
    }

    #[cfg(not(feature = "download"))]
    fn get(&self, _: &str, _: &str, _: &str) -> Result<Option<Vec<u8>>, String> {
        Err("lazyvm was built without its `download` feature".into())
    }
}

/// It trusts the system's certificates, and takes a proxy from the environment.
#[cfg(feature = "download")]
fn agent() -> &'static ureq::Agent {
    use std::sync::{Arc, LazyLock};
    use std::time::Duration;
    use ureq::tls::{RootCerts, TlsConfig};

    static AGENT: LazyLock<ureq::Agent> = LazyLock::new(|| {
        #[expect(
            deprecated,
            reason = "the other provider is a C library that takes minutes to build"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(provider);
        let config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("lazyvm/", env!("CARGO_PKG_VERSION")))
            .timeout_connect(Some(Duration::from_secs(15)))
            .timeout_recv_response(Some(Duration::from_secs(60)))
            .timeout_global(Some(Duration::from_secs(600)));
        config.build().into()
    });
    &AGENT
}
