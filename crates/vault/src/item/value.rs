//! A cell's value: any JSON, in a form that keeps a large vault small and quick to open.

use std::{fmt, marker::PhantomData};

use compact_str::CompactString;
use serde::{Deserialize, Deserializer, Serialize, de};
use serde_json::Value as Json;

#[derive(Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Value {
    Null,
    /// Most texts are short enough to need no memory of their own.
    Text(CompactString),
    List(Box<[Value]>),
    /// A flag, a number or an object.
    Other(Box<Json>),
}

impl Value {
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    pub fn is_true(&self) -> bool {
        self.other() == true
    }

    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Empty unless this is a list.
    pub fn elements(&self) -> impl Iterator<Item = &Self> {
        match self {
            Self::List(list) => list.iter(),
            _ => [].iter(),
        }
    }

    /// Null unless this is a flag, a number or an object.
    pub fn other(&self) -> &Json {
        match self {
            Self::Other(json) => json,
            _ => &Json::Null,
        }
    }

    /// One of an object's texts.
    pub fn property(&self, name: &str) -> Option<&str> {
        self.other()[name].as_str()
    }

    pub fn to_json(&self) -> Json {
        serde_json::to_value(self).expect("a value is plain JSON")
    }
}

impl From<Json> for Value {
    fn from(json: Json) -> Self {
        match json {
            Json::Null => Self::Null,
            Json::String(text) => text.as_str().into(),
            Json::Array(list) => Self::List(list.into_iter().map(Self::from).collect()),
            other => Self::Other(Box::new(other)),
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

struct ValueVisitor;

impl<'de> de::Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("any JSON")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(text.into())
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(Json::from(flag).into())
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(Json::from(number).into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(Json::from(number).into())
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(Json::from(number).into())
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, list: A) -> Result<Value, A::Error> {
        Ok(Value::List(ShortList(PhantomData).visit_seq(list)?.into()))
    }

    fn visit_map<A: de::MapAccess<'de>>(self, object: A) -> Result<Value, A::Error> {
        Json::deserialize(de::value::MapAccessDeserializer::new(object)).map(Value::from)
    }
}

/// Reads a list that mostly has one element, where `Vec` would make room for four.
pub fn short_list<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
) -> Result<Vec<T>, D::Error> {
    deserializer.deserialize_seq(ShortList(PhantomData))
}

struct ShortList<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> de::Visitor<'de> for ShortList<T> {
    type Value = Vec<T>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list")
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Vec<T>, A::Error> {
        let mut elements = Vec::with_capacity(1);
        while let Some(element) = list.next_element()? {
            elements.push(element);
        }
        elements.shrink_to_fit();
        Ok(elements)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_json_comes_back_as_it_was() {
        let text =
            r#"[null,true,-1,18446744073709551615,0.5,"é\n",[[],["a"]],{"a":[1,{"b":null}]}]"#;
        let value: Value = serde_json::from_str(text).unwrap();
        assert_eq!(serde_json::to_string(&value).unwrap(), text);
        assert!(value == Value::from(serde_json::from_str::<Json>(text).unwrap()));
    }
}
