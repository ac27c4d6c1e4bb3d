//! One user, wherever users are kept.

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use serde::{Deserialize, Serialize};

use super::UserError;
use crate::ssh::Key;

pub(super) const LONGEST_NAME: usize = 32;
pub(super) const LONGEST_PASSWORD: usize = 128;

/// A user's name has no letter case, in any alphabet.
pub fn is_same_name(one: &str, other: &str) -> bool {
    match one.is_ascii() && other.is_ascii() {
        true => one.eq_ignore_ascii_case(other),
        false => one.to_lowercase() == other.to_lowercase(),
    }
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Account {
    pub name: String,
    /// `None` for one who signs in only with a key.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    hash: Option<String>,
    #[serde(default, rename = "operator", skip_serializing_if = "std::ops::Not::not")]
    pub is_operator: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub keys: Vec<Key>,
}

impl Account {
    /// With no way to sign in yet.
    pub fn named(name: &str) -> Result<Account, UserError> {
        let good = name.starts_with(char::is_alphanumeric)
            && name.chars().count() <= LONGEST_NAME
            && name.chars().all(|c| c.is_alphanumeric() || "._-$@".contains(c));
        if !good {
            return Err(UserError::BadName(name.to_owned()));
        }
        Ok(Account { name: name.to_owned(), hash: None, is_operator: false, keys: Vec::new() })
    }

    pub fn set_password(&mut self, password: &str) -> Result<(), UserError> {
        // A control character could never be typed at the sign-in prompt.
        if !(1..=LONGEST_PASSWORD).contains(&password.chars().count())
            || password.contains(char::is_control)
        {
            return Err(UserError::BadPassword);
        }
        let hash = Argon2::default().hash_password(password.as_bytes());
        self.hash = Some(hash.map_err(|error| UserError::Hash(error.to_string()))?.to_string());
        Ok(())
    }

    pub fn role(&self) -> &'static str {
        if self.is_operator { "operator" } else { "user" }
    }

    pub fn uses_password(&self) -> bool {
        self.hash.is_some()
    }

    /// Blocks. With no account, or no password, it does the same work as with one, so that the time
    /// taken does not tell who exists.
    pub fn has_password(account: Option<&Account>, password: &str) -> bool {
        let hash = account.and_then(|Account { name, hash, .. }| {
            let damaged = || tracing::error!(user = ?name, "damaged hash; set the password again");
            PasswordHash::new(hash.as_ref()?).inspect_err(|_| damaged()).ok()
        });
        let Some(hash) = hash else {
            std::hint::black_box(Argon2::default().hash_password(password.as_bytes()).is_ok());
            return false;
        };
        Argon2::default().verify_password(password.as_bytes(), &hash).is_ok()
    }

    /// A key that the user has already is replaced, since its comment may differ.
    pub fn add_key(&mut self, key: Key) {
        self.keys.retain(|held| !held.is(key.data()));
        self.keys.push(key);
    }

    pub fn remove_key(&mut self, fingerprint: &str) -> Result<(), UserError> {
        let wanted = format!("SHA256:{}", fingerprint.trim().trim_start_matches("SHA256:"));
        let before = self.keys.len();
        self.keys.retain(|key| key.fingerprint() != wanted);
        if self.keys.len() == before {
            return Err(UserError::NoSuchKey { user: self.name.clone(), key: fingerprint.into() });
        }
        Ok(())
    }
}

impl std::fmt::Debug for Account {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Account").field("name", &self.name).finish_non_exhaustive()
    }
}
