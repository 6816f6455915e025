pub mod agreement;
pub mod generate;
pub mod reference;
